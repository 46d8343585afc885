"""Code written for release 1.0, which uses every public name. If a change breaks it, mend the change."""

import inspect
import json
import os
import pickle
import re
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from distributed import LocalCluster
from matplotlib.figure import Figure

import loadstone
import loadstone.learn

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"
TIMES = [[7, 12], [2, 1], [4, 5]]
WIDE = "job,big,small\nbuild,7,12\nlint,2,1\ntest,4,5\n"
SMALL = loadstone.Instance(TIMES, jobs=["build", "lint", "test"], machines=["big", "small"])
BEST = [0, 1, 1]
HARD = loadstone.generate("uniform", jobs=600, machines=40, max=10**9)
DAYS = [loadstone.generate("uniform", jobs=30, machines=3, seed=seed) for seed in range(4)]

READING = "count=None busy=None transpose=False shape=None sheet=None format=None decimal=None"
PAPER = "epsilon=0.01 budget=1"
# The positional parameters in order, then the keywords in any order. More may be added, with defaults.
SIGNATURES = {
    loadstone.solve: (
        "times",
        f"prediction=None algorithm='auto' {PAPER} time_limit=None gap=0.0001 work_limit=None seed=0 threads=None"
        f" pin=None max_moves=None output=() on_progress=None {READING}",
    ),
    loadstone.solve_many: ("instances", "executor=None progress=None on_result=None"),
    loadstone.read_instance: ("path", READING),
    loadstone.generate: ("family", "jobs machines seed=0 min=1 max=100"),
    loadstone.bound: ("times", ""),
    loadstone.check: ("times schedule", ""),
    loadstone.guided_completion: (
        "times target",
        f"prediction=None algorithm='guided' {PAPER} time_limit=None work_limit=None threads=None pin=None",
    ),
    loadstone.measure_errors: ("times prediction reference", f"{PAPER} target=None"),
    loadstone.corrupt_schedule: ("times schedule", "false_negative_rate=0 false_positive_rate=0 epsilon=0.01 seed=0"),
    loadstone.Instance: ("times", "jobs=None machines=None count=None busy=None"),
    loadstone.Instance.from_pairs: ("job machine time", "jobs=None machines=None"),
    loadstone.Instance.time: ("self job machine", ""),
    loadstone.Result: (
        "makespan lower_bound gap status stop_reason algorithm seconds assignment loads guarantee_holds pinned"
        " max_moves prediction history instance",
        "",
    ),
    loadstone.Result.write: ("self path", ""),
    loadstone.Result.plot: ("self ax=None", ""),
    loadstone.learn.fit: ("instances schedules=None", "time_limit=1 seed=0 executor=None progress=None"),
    loadstone.learn.load: ("path", ""),
    loadstone.learn.Predictor.predict: ("self times", ""),
    loadstone.learn.Predictor.save: ("self path", ""),
}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def file(name, text):
    Path(name).write_text(text)
    return name


@pytest.mark.parametrize("function", SIGNATURES, ids=lambda function: function.__qualname__)
def test_parameters_keep_their_names_places_and_defaults(function):
    positional, keywords = (part.split() for part in SIGNATURES[function])
    now = {
        one.name if one.default is one.empty else f"{one.name}={one.default!r}": one.kind
        for one in inspect.signature(function).parameters.values()
        if one.kind != one.VAR_KEYWORD
    }
    by_place = [text for text, kind in now.items() if kind == inspect.Parameter.POSITIONAL_OR_KEYWORD]
    assert by_place[: len(positional)] == positional
    assert set(keywords) <= set(now)
    assert [text for text in set(now) - {*positional, *keywords} if "=" not in text] == []


def test_names_are_exported_and_tuples_unpack_as_they_did():
    names = (
        "Bound Instance Interrupted PredictionErrors PredictionReport Progress Result Verdict __version__ bound check"
        " corrupt_schedule generate guided_completion measure_errors read_instance solve solve_many"
    )
    assert set(names.split()) <= set(loadstone.__all__)
    assert {"Predictor", "fit", "load"} <= set(loadstone.learn.__all__)
    assert re.match(r"\d+\.\d+\.\d+", loadstone.__version__)
    assert loadstone.Bound._fields == ("lp", "lp_seconds", "lower_bound")
    assert loadstone.Verdict._fields == ("faults", "makespan", "loads", "jobs")
    assert loadstone.Progress._fields == ("seconds", "makespan", "lower_bound", "method")
    assert loadstone.PredictionReport._fields == ("given", "ignored", "kept", "moves")
    assert " ".join(loadstone.PredictionErrors._fields) == (
        "target missed false_negative false_negative_after_budget false_positive edit_error edit_false_negative"
        " edit_false_positive edit_distance bound edit_bound"
    )


def test_instances():
    fleet = pickle.loads(pickle.dumps(loadstone.Instance(SMALL, count={"small": 2}, busy={"small#2": "0:00:03"})))
    assert (fleet.num_jobs, fleet.num_machines, fleet.time(0, 2)) == (3, 3, 12)
    assert (fleet.jobs, fleet.machines) == (["build", "lint", "test"], ["big", "small#1", "small#2"])
    assert fleet.busy.tolist() == [0, 0, 3]
    sparse = loadstone.Instance.from_pairs([0, 1], [0, 1], [7, 2], jobs="ab", machines="xy")
    assert sparse.to_numpy().tolist() == [[7, np.inf], [np.inf, 2]]
    assert loadstone.Instance(pd.read_csv(file("times.csv", WIDE))).to_csv() == WIDE
    assert loadstone.solve({"a": 7, "b": 2, "c": 4}, count=2).makespan == 7
    for family, first_row in {"uniform": [59, 40], "job-correlated": [79, 62], "machine-correlated": [62, 49]}.items():
        assert loadstone.generate(family, jobs=2, machines=2, seed=1).to_numpy()[0].tolist() == first_row
    assert loadstone.generate("uniform", jobs=1, machines=1, min=5, max=5).time(0, 0) == 5


@pytest.mark.parametrize(
    ("text", "reading", "makespan"),
    [
        (WIDE, {"format": "wide", "count": [1, 2], "busy": [5, 0, 0]}, 12),
        ("machine,build,lint,test\nbig,7,2,4\nsmall,12,1,5\n", {"transpose": True}, 7),
        ("7\n12\n2\n1\n4\n5\n", {"shape": (3, 2)}, 7),
        ("job;a;b\nx;1,234;2000\n", {"decimal": "point"}, 1234),
        ("job;a;b\nx;1,234;2000\n", {"decimal": "comma"}, 1.234),
        (None, {"sheet": "Times"}, 7),
    ],
)
def test_every_function_takes_the_keywords_for_reading(text, reading, makespan):
    path = file("times.txt", text) if text else FIXTURES / "libreoffice.xlsx"
    result = loadstone.solve(path, **reading)
    assert result.makespan == makespan
    assert loadstone.read_instance(path, **reading).to_csv() == result.instance.to_csv()
    assert loadstone.check(path, result, **reading).makespan == makespan
    assert loadstone.bound(path, **reading).lower_bound == makespan
    assert loadstone.measure_errors(path, result, result, **reading).target == makespan
    assert loadstone.guided_completion(path, makespan, prediction=result, **reading).makespan == makespan
    assert loadstone.corrupt_schedule(path, result, **reading).tolist() == result.assignment.tolist()


def test_a_result_and_its_outputs():
    steps = []
    result = loadstone.solve(SMALL, prediction=[0, -1, 0], on_progress=steps.append, output=["a.csv", "a.json"])
    result = pickle.loads(pickle.dumps(result))
    assert isinstance(result, loadstone.Result)
    assert (result.makespan, result.lower_bound, result.gap, result.guarantee_holds) == (7, 7, 0, True)
    assert (result.status, result.stop_reason, result.algorithm) == ("optimal", "optimal", "auto")
    assert (result.assignment.tolist(), result.loads.tolist()) == (BEST, [7, 6])
    assert (*result.prediction[:3], result.prediction.moved, result.prediction.moves.tolist()) == (
        2,
        0,
        1,
        1,
        [[2, 0, 1]],
    )
    assert steps[-1].makespan == result.history[-1].lower_bound == 7
    assert result.seconds >= result.history[-1].seconds >= 0

    assert result.to_csv() == Path("a.csv").read_text() == (FIXTURES / "schedule-v1.csv").read_text()
    assert result.to_frame().to_dict("list") == pd.read_csv("a.csv").to_dict("list")
    assert result.to_json() == Path("a.json").read_text()
    assert json.loads(result.to_json())["assignment"] == {"build": "big", "lint": "small", "test": "small"}
    result.write("a.html")
    assert result.to_html() == Path("a.html").read_text(encoding="utf-8")
    assert "Makespan     7" in str(result)
    assert "<iframe" in result._repr_html_()
    assert [label.get_text() for label in result.plot(Figure().subplots()).get_yticklabels()] == ["big", "small"]


def test_options():
    pinned = loadstone.solve(SMALL, pin={"build": "small"})
    assert (pinned.makespan, pinned.pinned) == (12, 1)
    capped = loadstone.solve(SMALL, prediction=[0, 0, 0], max_moves=1)
    assert (capped.makespan, capped.max_moves) == (9, 1)
    for name in ("guided", "guided-edit", "lst", "lst-ptas", "mordechai"):
        result = loadstone.solve(TIMES, algorithm=name, epsilon=0.5, budget=2)
        assert result.algorithm == name
        assert result.lower_bound <= 7 <= result.makespan <= 14
    assert loadstone.solve(HARD, gap=0.5).stop_reason == "gap"
    assert loadstone.solve(HARD, gap=0, time_limit=0.05).stop_reason == "time_limit"
    first, second = (loadstone.solve(HARD, work_limit=10**6, seed=3, threads=2) for _ in range(2))
    assert (first.status, first.stop_reason, first.to_csv()) == ("feasible", "work_limit", second.to_csv())


def test_errors_and_warnings():
    with pytest.raises(ValueError, match="epsilon"):
        loadstone.solve(SMALL, epsilon=2)
    with pytest.raises(OSError, match="absent"):
        loadstone.solve(SMALL).write("absent/plan.csv")
    with pytest.warns(UserWarning, match="deploy"):
        assert loadstone.solve(SMALL, prediction={"deploy": "big"}).prediction.ignored == 1


def test_ctrl_c_keeps_the_best_schedule():
    once = [signal.SIGINT]

    def interrupt(step):
        if once:
            os.kill(os.getpid(), once.pop())

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            loadstone.solve(HARD, gap=0, time_limit=120, on_progress=interrupt)
    finally:
        signal.signal(signal.SIGINT, before)
    assert isinstance(caught.value, loadstone.Interrupted)
    assert caught.value.result.stop_reason == "interrupted"
    assert loadstone.check(HARD, caught.value.result)


def test_bounds_checks_and_the_papers_parts():
    assert loadstone.bound(TIMES).lp == pytest.approx(126 / 19)
    for stored in ("result-v1.json", "schedule-v1.csv"):
        verdict = loadstone.check(SMALL, FIXTURES / stored)
        assert (verdict.valid, verdict.faults, verdict.loads.tolist(), verdict.jobs.tolist()) == (
            True,
            [],
            [7, 6],
            [1, 2],
        )
    assert not loadstone.check(SMALL, {"build": "big"})
    assert loadstone.measure_errors(TIMES, [-1, -1, 0], BEST) == (7, 2, 7, 1, 4, 5, 1, 4, 3, 12, 12)
    assert loadstone.measure_errors(TIMES, [-1, -1, 0], BEST, epsilon=0.5, budget=0, target=8)[:4] == (8, 2, 7, 7)
    assert loadstone.corrupt_schedule(TIMES, BEST, false_negative_rate=1, seed=1).tolist() == [-1, -1, -1]
    assert loadstone.corrupt_schedule(TIMES, BEST, false_positive_rate=1).tolist() == [1, 0, 0]
    assert loadstone.guided_completion(TIMES, 7, prediction=BEST, algorithm="guided-edit").assignment.tolist() == BEST


def test_many_instances():
    seen = {}
    tasks = [TIMES, {"times": TIMES, "pin": [1, -1, -1]}, [[-1]]]
    with ThreadPoolExecutor(2) as pool:
        results = loadstone.solve_many(tasks, executor=pool, progress=False, on_result=seen.__setitem__, gap=0)
    assert [result.makespan for result in results[:2]] == [7, 12]
    assert isinstance(results[2], ValueError)
    assert seen == dict(enumerate(results))


def test_learning():
    predictor = loadstone.learn.fit(DAYS, [loadstone.solve(DAYS[0]), None, None, None], time_limit=0.1, seed=1)
    predictor.save("model.json")
    again = loadstone.learn.load("model.json")
    assert isinstance(again, loadstone.learn.Predictor)
    assert again.threshold == predictor.threshold
    assert again.predict(DAYS[0]).tolist() == predictor.predict(DAYS[0]).tolist()
    guess = loadstone.learn.load(FIXTURES / "predictor-v1.json").predict(DAYS[0])
    named = guess >= 0
    assert (guess == DAYS[0].to_numpy().argmin(axis=1))[named].mean() > 0.7


def learn(*arguments, status=0):
    command = [sys.executable, "-m", "loadstone.learn", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == status, done.stderr
    return done.stdout


def test_the_learning_command():
    days = [file(f"day{at}.csv", day.to_csv()) for at, day in enumerate(DAYS[:2])]
    reading = [
        "--count",
        1,
        "--count",
        "M1=2",
        "--busy",
        "M2=5",
        "--format",
        "wide",
        "--decimal",
        "point",
        "--shape",
        "30x3",
    ]
    loadstone.solve(days[0], count={"M1": 2}, output="plan.csv")
    with LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        running = ["--time-limit", 0.1, "--seed", 1, "--scheduler", cluster.scheduler_address]
        assert "from 2 instances" in learn(
            "fit", *days, "--schedules", "plan.csv", "none", "-o", "model", *running, *reading
        )
    learn("predict", "model", days[0], "--output", "guess.csv", *reading)
    assert pd.read_csv("guess.csv")["job"].tolist() == DAYS[0].jobs
    turned = learn("predict", "model", FIXTURES / "libreoffice.xlsx", "--sheet", "Times", "--transpose")
    assert [line.split(",")[0] for line in turned.splitlines()] == ["job", "big", "small"]
    learn("predict", "absent", days[0], status=2)
    Path("folder.csv").mkdir()
    learn("predict", "model", days[0], "-o", "folder.csv", status=3)
