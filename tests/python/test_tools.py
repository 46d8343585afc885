"""The experiments, the benchmark and the examples, at a size that takes seconds."""

import json
import re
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


def check_gpu_fleet(output):
    line = r"(\w+) +done in +([\d.]+) h, within ([\d.]+)% of the best; (\d+) jobs moved"
    days, hours, gaps, moves = zip(*(re.fullmatch(line, text).groups() for text in output.splitlines()), strict=True)
    assert days == ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday")
    # The search stops anywhere within 1% of the best, and each day starts from the plan of the day before.
    assert [float(time) for time in hours] == pytest.approx([25.3, 25.8, 26.8, 28.7, 28.9], rel=0.015)
    assert max(map(float, gaps)) <= 1
    assert moves[0] == "0"
    assert 0 < max(map(int, moves)) <= 20


def check_ci_shards(output):
    durations = json.loads((ROOT / "examples/durations.json").read_text())
    headline, *lines = output.splitlines()
    assert headline == "The suite takes 99.7 s, and no sharding takes less than 99.7 s."
    shards = {runner: tests.split() for runner, tests in (line.split(": pytest ") for line in lines)}
    assert list(shards) == ["runner#1", "runner#2", "runner#3", "runner#4"]
    assert sorted(test for tests in shards.values() for test in tests) == sorted(durations)
    loads = [busy + sum(map(durations.get, tests)) for busy, tests in zip([40, 0, 0, 0], shards.values(), strict=True)]
    assert max(loads) == pytest.approx(99.7)


def check_learned(output):
    lines = r"It names a machine for (\d+) of 80 jobs\.\nbest: (.+)\nlst: (.+)\nguided, learned: (.+)\n"
    named, best, lst, guided = map(float, re.fullmatch(lines, output).groups())
    assert named <= 80  # It learns from timed solves, and may abstain on every job.
    assert (best, lst) == (760, 802)
    assert best <= guided <= 2 * best  # What the paper promises for any prediction.


def check_proof_checker(output):
    assert output == "No schedule ends before 8: True\nNo schedule ends before 8.001: False\n"


EXAMPLES = {
    "proof_checker": check_proof_checker,
    "gpu_fleet": check_gpu_fleet,
    "ci_shards": check_ci_shards,
    "learned": check_learned,
}


@pytest.mark.parametrize("name", sorted(path.stem for path in (ROOT / "examples").glob("*.py")))
def test_examples_run(name):
    EXAMPLES[name](python(f"examples/{name}.py"))
