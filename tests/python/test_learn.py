import json
import subprocess
import sys

import numpy as np
import pytest
from conftest import FIXTURES, solved

import loadstone
import loadstone.learn


def day(seed, jobs=40, machines=5):
    return loadstone.generate("uniform", jobs=jobs, machines=machines, seed=seed)


@pytest.fixture(scope="module")
def predictor():
    past = [day(seed) for seed in range(24)]
    return loadstone.learn.fit(past, [loadstone.solve(past[0]), *[None] * 23])


def excess_removed(predictor):
    lst, guided = [], []
    for instance in (day(seed, jobs=60, machines=8) for seed in range(100, 110)):
        best = loadstone.solve(instance, gap=0).makespan
        lst.append(loadstone.solve(instance, algorithm="lst").makespan / best - 1)
        guided.append(
            loadstone.solve(instance, algorithm="guided", prediction=predictor.predict(instance)).makespan / best - 1
        )
    return 1 - sum(guided) / sum(lst)


def test_it_helps_on_unseen_instances_of_another_size(predictor):
    assert excess_removed(predictor) > 0.5


def test_a_model_of_format_1_still_opens_and_helps():
    assert excess_removed(loadstone.learn.load(FIXTURES / "predictor-v1.json")) > 0.5


def test_it_learns_where_named_jobs_go():
    # On identical machines nothing but the past tells where a job belongs.
    random = np.random.default_rng(0)
    home = random.integers(4, size=60)
    days = [loadstone.Instance(random.uniform(9, 10, 60), count=4) for _ in range(9)]
    predictor = loadstone.learn.fit(days[:8], [home] * 8)
    assert (
        loadstone.learn.Predictor(0.5, predictor._trees, predictor._history).predict(days[8]).tolist() == home.tolist()
    )
    assert (loadstone.learn.Predictor(1.01, predictor._trees, predictor._history).predict(days[8]) == -1).all()


def test_the_model_file_is_versioned_json(predictor, folder):
    predictor.save("model.json")
    assert loadstone.learn.load("model.json") == predictor
    content = json.loads((folder / "model.json").read_text())
    for change, cause in (({"format": "loadstone-predictor/2"}, "predictor/2"), ({"trees": "tree"}, "damaged")):
        (folder / "other.json").write_text(json.dumps(content | change))
        with pytest.raises(ValueError, match=cause):
            loadstone.learn.load("other.json")


def test_bad_training_input_is_refused():
    with pytest.raises(ValueError, match="at least 2"):
        loadstone.learn.fit([day(0)])
    with pytest.raises(ValueError, match=r"schedules\[1\].*J1"):
        loadstone.learn.fit([day(0), day(1)], [None, [-1] * 40])


def test_the_command_writes_what_solve_reads(folder):
    for seed in range(7):
        (folder / f"day{seed}.csv").write_text(day(seed).to_csv())
    learn = [sys.executable, "-m", "loadstone.learn"]
    subprocess.run(
        [*learn, "fit", *(f"day{seed}.csv" for seed in range(6)), "--count", "M1=2", "-o", "m.json"], check=True
    )
    subprocess.run([*learn, "predict", "m.json", "day6.csv", "--count", "M1=2", "-o", "p.csv"], check=True)
    report = solved("day6.csv", "--count", "M1=2", "--prediction", "p.csv")["prediction"]
    assert report["ignored"] == 0
    assert report["given"] > 0
    assert subprocess.run([*learn, "predict", "day0.csv", "day6.csv"], capture_output=True).returncode == 2
