"""Estimates, groups, speeds, deadlines and replan, through the command and the package."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import command, solved

import loadstone


@pytest.fixture
def history(folder):
    """The true times, of which history.csv lacks about half."""
    random = np.random.default_rng(3)
    true = np.round(random.lognormal(4, 0.7, (120, 1)) * [1, 2, 5] * random.lognormal(0, 0.05, (120, 3)), 1)
    known = (random.random(true.shape) < 0.25) | (np.arange(3) == np.arange(120)[:, None] % 3)
    jobs = pd.Index([f"j{at}" for at in range(120)], name="job")
    pd.DataFrame(np.where(known, true, np.nan), jobs, ["a", "b", "c"]).to_csv("history.csv")
    return true


def test_estimates_are_near_the_truth_and_alike_from_every_source(history):
    frame = pd.read_csv("history.csv", index_col=0)
    read = loadstone.read_instance("history.csv", estimate=True, count=2)
    times = read.to_numpy()
    assert np.abs(np.log(times[:, ::2] / history)).max() < 0.35
    assert 0.01 < read.fit.median_error < read.fit.p90_error < 0.25
    assert [read.is_estimated(job, 0) for job in range(120)] == frame["a"].isna().tolist()
    array = loadstone.Instance(frame.to_numpy(), jobs=frame.index, machines=frame.columns, estimate=True, count=2)
    for same in (array, loadstone.Instance(frame, estimate=True, count=2), pickle.loads(pickle.dumps(read))):
        assert (same.to_numpy().tolist(), same.fit) == (times.tolist(), read.fit)
    bound = json.loads(command("bound", "history.csv", "--estimate", "--count", 2, "--json").stdout)
    assert bound["lower_bound"] == loadstone.bound(read).lower_bound


def test_every_output_but_the_csv_says_that_times_are_estimated(history):
    outputs = ["-o", "p.json", "-o", "p.html", "-o", "p.csv", "--proof", "proof.json"]
    texts = [command("solve", "history.csv", "--estimate", "--gap", 0.01, *outputs).stdout]
    for form in ([], ["--json"]):
        texts.append(command("check", "history.csv", "p.json", "--proof", "proof.json", "--estimate", *form).stdout)
        texts.append(command("bound", "history.csv", "--estimate", *form).stdout)
    for text in texts + [Path(name).read_text() for name in ("p.json", "p.html", "proof.json")]:
        assert "estimated times" in text
    result, frame = json.loads(Path("p.json").read_text()), pd.read_csv("history.csv", index_col=0)
    guessed = [job for job, machine in result["assignment"].items() if np.isnan(frame.loc[job, machine])]
    assert (result["estimated"], result["estimated_jobs"]) == (len(guessed), guessed)
    assert guessed


def test_a_ban_is_no_gap_and_unrelated_types_are_warned_of(folder):
    Path("t.csv").write_text("job,a,b\nx,1,2\ny,2,4\nz,3,inf\nw,4,-1\nv,5,\n")
    column = loadstone.read_instance("t.csv", estimate=True, cannot_run=-1).to_numpy()[:, 1]
    assert np.isinf(column).tolist() == [False, False, True, True, False]
    Path("apart.csv").write_text("job,a,b\nx,1,\ny,,4\n")
    assert "--speed" in command("solve", "apart.csv", "--estimate").stderr
    linked = loadstone.read_instance("apart.csv", estimate=True, speed={"a": 2, "b": 1})
    assert linked.to_numpy().tolist() == [[1, 2], [2, 4]]
    assert linked.has_estimates


def test_groups_from_a_column_a_list_or_a_dict(folder):
    Path("t.csv").write_text("job,team,time\na,x,3\nb,x,3\nc,y,1\nd,z,1\n")
    result = solved("t.csv", "--group-by", "team", "--count", 2)
    assert (result["makespan"], result["groups"], len(result["assignment"])) == (6, 3, 4)
    assert loadstone.solve({"a": 5, "b": 3, "c": 4}, count=2, group_by=["c", "c", None]).makespan == 8
    apart = loadstone.solve([3, 1, 2], count=1, group_by=["x", "y", "x"])
    assert apart.to_frame()["start"].tolist() == [0, 5, 3]
    for groups in (["x", "x", None, "z"], {"J1": 1, "J2": 1}):
        grouped = pickle.loads(pickle.dumps(loadstone.Instance([3, 3, 1, 1], count=2, group_by=groups)))
        assert loadstone.solve(grouped).makespan == 6
        assert "group" in loadstone.check(grouped, [0, 1, 0, 1]).faults[0]


def test_a_deadline_keeps_pins_and_busy_times_of_named_copies(folder):
    Path("t.csv").write_text("job,a,b\nx,4,4\ny,4,4\nz,4,4\nw,4,4\n")
    Path("pins.csv").write_text("job,machine\nx,a#2\n")
    result = solved("t.csv", "--deadline", 5, "--count", "b=1", "--busy", "a#1=3", "--pin", "pins.csv")
    assert result["deadline"] == {"time": 5, "copies": 4, "proved_fewest": True, "counts": {"a": 4, "b": 1}}
    assert (result["assignment"]["x"], result["machines"][0]["load"]) == ("a#2", 3)
    task = {"times": "t.csv", "deadline": "5s", "count": {"b": 1}, "busy": {"a#1": 3}, "pin": {"x": "a#2"}}
    with ThreadPoolExecutor() as pool:
        results = [loadstone.solve(**task), *loadstone.solve_many([task], executor=pool)]
    for same in map(pickle.loads, map(pickle.dumps, results)):
        assert (same.deadline, same.instance.machines[-2:]) == ((5, 4, True), ["a#4", "b"])
        assert "proved too few" in str(same)
    assert solved("t.csv", "--deadline", 8, "--busy", "a#2=9")["deadline"]["copies"] == 1
    assert "'a#2'" in command("solve", "t.csv", "--deadline", 5, "--busy", "a#2=9", status=2).stderr
    Path("minutes.csv").write_text("job,a (min),b (min)\nx,60,70\n")
    assert "another unit; give --deadline 60" in command("solve", "minutes.csv", "--deadline", "1h").stderr
    assert "'x' alone" in command("solve", "t.csv", "--deadline", 3, status=2).stderr
    assert "fixed" in command("solve", "t.csv", "--deadline", 9, "--count", 2, status=2).stderr


def test_replan_keeps_a_good_plan_and_solve_points_to_it(hard):
    limit = ["--work-limit", 40_000_000]
    command("solve", hard, *limit, "-o", "plan.csv")
    same = json.loads(command("replan", hard, "plan.csv", *limit, "--slack", 0.05, "--json").stdout)
    assert (same["moves"], same["makespan"]) == ([], same["replan"]["unmoved_makespan"])

    times = np.round(np.random.default_rng(0).uniform(100, 1000, 200))
    plan = loadstone.solve(times, count=40, gap=0.01)
    times[:3] += 150
    eager = loadstone.solve(times, count=40, prediction=plan, work_limit=10**8)
    calm = loadstone.replan(times, plan, count=40, work_limit=10**8)
    assert calm.makespan <= 1.01 * calm.replan.best_makespan < calm.replan.unmoved_makespan
    assert 0 < calm.prediction.moved < eager.prediction.moved / 2
    assert "use replan" in str(eager)
    assert "No moves" in str(calm)


def test_an_output_may_not_replace_the_job_list(folder):
    Path("list.csv").write_text("build\n")
    assert "job list" in command("solve", "times.csv", "--job-list", "list.csv", "-o", "list.csv", status=2).stderr
    with pytest.raises(ValueError, match="job list"):
        loadstone.solve("times.csv", job_list="list.csv", output="list.csv")


def test_a_time_limit_cuts_short_only_the_estimates_of_a_large_table(history):
    assert loadstone.solve("history.csv", estimate=True, time_limit=0).instance.to_csv() == (
        loadstone.read_instance("history.csv", estimate=True).to_csv()
    )
    random = np.random.default_rng(5)
    true = random.lognormal(4, 0.7, (4000, 1)) * [1, 2, 5]
    known = (random.random(true.shape) < 0.25) | (np.arange(3) == np.arange(4000)[:, None] % 3)
    pd.DataFrame(np.where(known, true, np.nan), columns=list("abc")).to_csv("large.csv", index_label="job")
    with pytest.warns(UserWarning, match="cut estimating short"):
        hurried = loadstone.solve("large.csv", estimate=True, time_limit=0).instance
    assert hurried.fit is None
    assert np.median(np.abs(np.log(hurried.to_numpy() / true))[~known]) < 0.25
    assert "cut estimating short" in command("solve", "large.csv", "--estimate", "--time-limit", 0).stderr
    assert command("solve", "large.csv", "--estimate", "--work-limit", 1).stderr == ""


def test_a_long_job_among_short_namesakes_is_predicted_long():
    random = np.random.default_rng(0)
    times = random.lognormal(0, 0.2, (300, 1)) * random.lognormal(0, 0.3, (300, 3))
    times[::60] *= 1000
    hidden = np.where(np.arange(3) == np.arange(300)[:, None] % 3, np.nan, times)
    jobs = [f"suite{at % 4}/case{at}" for at in range(300)]
    estimates = loadstone.Instance(hidden, jobs=jobs, estimate=True).to_numpy()
    assert (estimates[::60, 0] > times[::60, 0] / 3).all()


def test_a_daily_loop_tries_enough_pairs_to_near_the_best_plan():
    random = np.random.default_rng(1)
    times = random.lognormal(3, 0.5, (300, 1)) * random.lognormal(0, 0.6, (300, 3))
    jobs = np.arange(300)
    known = np.arange(3) == jobs[:, None] % 3
    known[::5, 0] = known[::5, 1] = True
    for _ in range(8):
        today = loadstone.Instance(np.where(known, times, np.nan), estimate=True)
        plan = loadstone.solve(today, work_limit=10**6, threads=1).assignment
        known[jobs, plan] = True
    assert loadstone.check(times, plan).makespan < 1.15 * loadstone.bound(times).lower_bound
