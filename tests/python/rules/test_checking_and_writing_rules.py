"""Results and certificates under rules: what is written, and what `check` makes of it."""

import csv
import json
import pickle

import pytest
from conftest import FIXTURES, command, solved

import loadstone

FLEET = (
    *(FIXTURES / "ruled-jobs.csv", "--count", 2, "--capacity", "a100:mem=40G", "--capacity", "t4:mem=16G"),
    *("--max-jobs", "a100=3", "--apart", "replica_of"),
    *("--setup-by", "needs", "--setup-times", FIXTURES / "ruled-setups.csv"),
)
STORED = FIXTURES / "result-v1-rules.json"
MODELS = {"demand": {"mem": [2, 9, 9]}, "capacity": {"mem": 11}, "count": 2}


def test_the_stored_result_and_certificate_still_pass(folder):
    verdict = json.loads(command("check", *FLEET, STORED, "--proof", FIXTURES / "proof-v2.json", "--json").stdout)
    assert verdict["makespan"] == verdict["certified_bound"] == solved(*FLEET, "--gap", 0)["makespan"]
    raised = json.loads((FIXTURES / "proof-v2.json").read_text())
    assert raised["format"] == "loadstone-proof/2"
    (folder / "raised.json").write_text(json.dumps(raised | {"bound": raised["bound"] + 0.001}))
    assert "does not hold" in command("check", *FLEET, "--proof", "raised.json", status=1).stdout


def test_a_stored_result_must_tell_the_truth(folder):
    def check_changed(change, status, encoding="utf-8"):
        result = json.loads(STORED.read_text())
        change(result)
        (folder / "changed.json").write_text(json.dumps(result), encoding)
        done = command("check", *FLEET, "changed.json", status=status)
        return done.stdout + done.stderr

    assert "gives the makespan as 1," in check_changed(lambda result: result.update(makespan=1), 1, "utf-16")
    assert "'mem' on machine 'a100#1' as 5," in check_changed(lambda one: one["machines"][0]["usage"].update(mem=5), 1)
    assert "'makespan' must be a number" in check_changed(lambda result: result.update(makespan="1"), 2)


def test_the_json_and_the_csv_account_for_every_use_and_setup(folder):
    result = solved(*FLEET, "-o", "plan.csv")
    assert result["rules"] == {
        "max_jobs": {"a100": 3},
        "resources": {"mem": {"capacity": {"a100": 40 << 30, "t4": 16 << 30}, "must_fit": {}}},
        "apart": ["replica_of"],
        "setups": 2,
    }
    jobs = list(csv.DictReader((FIXTURES / "ruled-jobs.csv").read_text().splitlines()))
    setups = {row["setup"]: row for row in csv.DictReader((FIXTURES / "ruled-setups.csv").read_text().splitlines())}
    plan = list(csv.DictReader((folder / "plan.csv").read_text().splitlines()))
    for machine in result["machines"]:
        kind = machine["name"].partition("#")[0]
        own = [job for job in jobs if result["assignment"][job["job"]] == machine["name"]]
        needed = {setup for job in own for setup in job["needs"].split(";") if setup}
        assert machine["max_jobs"] == {"a100": 3, "t4": None}[kind]
        assert machine["usage"] == {"mem": sum(int(job["mem"][:-1]) << 30 for job in own)}
        assert machine["setup_time"] == sum(int(setups[setup][kind]) for setup in needed)
        ends = [float(row["end"]) for row in plan if row["machine"] == machine["name"]]
        assert max(ends, default=0) == machine["load"]


def test_the_summary_shows_fullness_and_the_costliest_rule():
    result = loadstone.solve([6, 2, 2], max_jobs=2, **MODELS)
    assert json.loads(result.to_json())["rule_costs"] == [{"rule": "mem", "makespan_without": 6}]
    for words in ("2/2 jobs  mem 11/11", "1/2 jobs  mem 9/11", "'mem' costs the most", "25.00% shorter"):
        assert words in str(result)
    many = loadstone.solve([1] * 150, demand={"mem": [3] * 150}, capacity={"mem": 4}, count=200)
    assert "150 jobs  mem up to 3/4" in str(many)


def test_a_plan_that_breaks_a_rule_has_no_unmoved_makespan():
    result = loadstone.replan([6, 2, 2], [0, 1, 1], **MODELS)
    assert json.loads(result.to_json())["replan"]["unmoved_makespan"] is None
    assert "No moves     the plan breaks a rule" in str(result)


def test_a_certificate_that_needs_the_rules_passes_through_python(folder):
    result = pickle.loads(pickle.dumps(loadstone.solve([6, 2, 2], gap=0, proof="proof.json", **MODELS)))
    assert isinstance(result.proof, loadstone.ProofWithRules)
    assert result.certified_bound == 8
    for proof in (result, result.proof, "proof.json", json.loads((folder / "proof.json").read_text())):
        assert loadstone.check_proof([6, 2, 2], proof, **MODELS)
    assert not loadstone.check_proof([6, 2, 2], result.proof._replace(bound=8.5), **MODELS)
    assert not loadstone.check_proof([6, 2, 2], loadstone.Proof(8, result.proof.prices), **MODELS)
    with pytest.raises(ValueError, match="rates"):
        loadstone.check_proof([6, 2, 2], result.proof._replace(rates=[1]), **MODELS)


def test_the_plot_shows_setups():
    chart = loadstone.solve([4, 3], needs=[["db"], ["db"]], setup_times=2, count=1).plot()
    (setups,) = (one for one in chart.collections if one.get_label() == "setup")
    assert [tuple(path.get_extents().intervalx) for path in setups.get_paths()] == [(0, 2)]


def test_a_setup_counts_as_often_as_machines_must_do_it():
    # Before 6, a machine has room for the setup and 3 jobs, so 8 jobs need it 3 times.
    suite = {"needs": [["db"]] * 8, "setup_times": 2}
    proof = {"format": "loadstone-proof/2", "bound": 6, "prices": {}, "setup_prices": {"db": 1}}
    assert loadstone.check_proof([1] * 8, proof, count=2, **suite)
    assert not loadstone.check_proof([1] * 8, proof, count=3, **suite)
    assert not loadstone.check_proof([1] * 8, proof | {"bound": 6.1}, count=2, **suite)
