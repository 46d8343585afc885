"""Rules reach every command and function, and their results and failures come back."""

import pickle

import pytest
from conftest import command, solved

import loadstone

TIGHT = {"demand": {"mem": [0.1, 0.2, 0.3]}, "capacity": {"mem": 0.3}, "count": 2}


@pytest.fixture
def table(folder):
    (folder / "jobs.csv").write_text("job,time,mem,needs\na,4,0.1,db\nb,3,0.2,db\nc,1,0.3,\n")
    return ("jobs.csv", "--capacity", "mem=0.3", "--setup-by", "needs", "--setup-times", "2")


def test_every_command_takes_the_rules(table, folder):
    assert solved(*table, "--count", 2, "-o", "plan.csv")["makespan"] == 9
    assert "Makespan 9" in command("check", *table, "--count", 2, "plan.csv").stdout
    command("check", *table, "--count", 2, "--max-jobs", 1, "plan.csv", status=1)
    command("bound", *table, "--count", 2)
    command("replan", *table, "--count", 2, "plan.csv")
    assert solved(*table, "--count", 2, "--busy", "time=1", "--pin", "plan.csv")["makespan"] == 10


def test_rules_that_cannot_be_kept_have_their_own_status_and_class(table):
    assert "mem" in command("solve", *table, "--count", 1, status=4).stderr
    with pytest.raises(loadstone.Infeasible) as caught:
        loadstone.solve([4, 3, 1], **TIGHT, max_jobs=1)
    assert type(pickle.loads(pickle.dumps(caught.value))) is loadstone.Infeasible
    (outcome,) = loadstone.solve_many([[4, 3, 1]], **TIGHT, max_jobs=1)
    assert isinstance(outcome, loadstone.Infeasible)


def test_a_result_says_what_each_machine_uses():
    result = loadstone.solve([4, 3, 1], **TIGHT, needs=["db", "db", None], setup_times=2)
    copy = pickle.loads(pickle.dumps(result))
    assert copy.usage["mem"].tolist() == [0.3, 0.3]
    assert sorted(copy.setup_loads) == [0, 2]
    assert all(cost.makespan_without < 9 for cost in copy.rule_costs)
    assert copy.to_json() == result.to_json()
