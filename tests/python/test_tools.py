"""The experiments, the benchmark and the examples, at a size that takes seconds."""

import subprocess
import sys

import pytest
from conftest import ROOT

import loadstone
from bench.instances import Case, makespan
from bench.runs import run


def python(*arguments):
    return subprocess.run(
        [sys.executable, *map(str, arguments)], cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def test_experiments_draw_their_figures_and_resume(tmp_path):
    assert "kept their bounds" in python("-m", "experiments", "--tiny", "--out", tmp_path)
    log = tmp_path / "tiny.jsonl"
    lines = log.read_text().splitlines()
    kept = "\n".join(lines[:-3]) + "\n" + lines[-3][:20]
    log.write_text(kept)
    python("-m", "experiments", "--tiny", "--out", tmp_path)
    assert log.read_text().startswith(kept)
    assert len(log.read_text().splitlines()) == len(lines) + 1
    assert sorted(path.name for path in tmp_path.glob("*.png")) == ["paper-quality.png", "paper-running-time.png"]


def test_the_peers_models_have_the_same_optimum(tmp_path):
    case = Case("generated", "small", tmp_path / "small.csv", count=2)
    case.path.write_text(loadstone.generate("job-correlated", jobs=12, machines=2).to_csv())
    runs = [run(solver, case, 60, 1) for solver in ("loadstone", "cp-sat", "highs")]
    assert {(one.makespan, one.optimal) for one in runs} == {(runs[0].makespan, True)}
    with pytest.raises(ValueError, match="every job"):
        makespan(case.times(), runs[0].assignment[1:])


@pytest.mark.parametrize(
    ("name", "last_words"), [("gpu_fleet", "Friday"), ("ci_shards", "runner#4"), ("learned", "learned")]
)
def test_examples_run(name, last_words):
    assert last_words in python(f"examples/{name}.py").splitlines()[-1]
