"""Records as the commands read them. The stored pair has 30 s of tests, setups of 30 s and 20 s, and 2 s to collect."""

import json
import shutil
from pathlib import Path

import pytest
from conftest import FIXTURES, command, solved

import loadstone


@pytest.fixture(autouse=True)
def records(folder):
    shutil.copytree(FIXTURES / "record-v1", "records")


def change(edit, source="records/1.json", target=None):
    record = json.loads(Path(source).read_text())
    edit(record)
    Path(target or source).write_text(json.dumps(record, sort_keys=True))


def test_every_command_counts_the_setups():
    assert solved("records", "--count", 1)["makespan"] == 82
    assert solved("records", "--count", 2, "--output", "plan.csv")["makespan"] == 42
    assert "42" in command("check", "records", "plan.csv", "--count", 2).stdout
    shards = {frozenset(command("split", "records", "--shard", f"{k}/2").stdout.split()) for k in (1, 2)}
    assert frozenset({"test_shop.py::test_pay", "test_shop.py::test_refund"}) in shards


def test_stored_records_of_owned_files_open():
    shutil.copytree(FIXTURES / "record-v1-owners", "owned")
    assert command("audit", "owned").stdout == "The audit passed: 5 tests in 2 records, 0 missing, 0 doubled.\n"
    assert len(solved("owned", "--count", 2)["assignment"]) == 5
    change(lambda record: record["tests"].pop(), "owned/1.json")
    assert "5 tests selected, but the records name 4" in command("audit", "owned", status=1).stdout


def test_a_deadline_says_how_many_runners_a_suite_needs():
    assert "met by 2 machines" in command("solve", "records", "--deadline", "1m").stdout
    assert "met by 4 machines" in command("solve", "records", "--deadline", "40s").stdout


def test_of_several_days_the_latest_counts_whatever_the_files_are_called():
    def slow_down(record):
        record["finished"] += 86400
        for entry in record["setups"] + record["tests"]:
            entry["time"] *= 2

    for number in (1, 2):
        change(slow_down, f"records/{number}.json", f"records/0-{number}.json")
    assert solved("records", "--count", 1)["makespan"] == 164
    assert "doubled: shard 1" in command("audit", "records", status=1).stdout


def test_records_are_read_before_the_reports_beside_them():
    Path("records/junit.xml").write_text('<testsuite><testcase name="a" time="1"/></testsuite>')
    done = command("audit", "records")
    assert done.stdout == "The audit passed: 4 tests in 2 records, 0 missing, 0 doubled.\n"
    assert "junit.xml" in done.stderr


@pytest.mark.parametrize(
    ("edit", "fault"),
    [
        (lambda record: record.update(release="9.0"), "different releases"),
        (lambda record: record.update(shards=3), "different numbers of shards"),
        (lambda record: record.update(selection="0"), "different tests"),
        (lambda record: record.update(history="0"), "different histories"),
        (lambda record: record.update(plan="1 1 1 1"), "different plans"),
        (lambda record: record.update(shard=2), "missing: shard 1 of 2"),
        (lambda record: record["tests"].pop(), "4 tests selected, but the records name 3"),
        (lambda record: record["tests"].append({**record["tests"][0], "name": "x"}), "the records name 5"),
        (lambda record: record["tests"][0].update(outcome="not run"), "missing: test_shop.py::test_"),
    ],
)
def test_the_audit_names_each_fault(edit, fault):
    change(edit)
    assert fault in command("audit", "records", status=1).stdout


def test_a_test_in_two_records_is_named():
    other = json.loads(Path("records/2.json").read_text())["tests"][0]["name"]
    change(lambda record: record["tests"][0].update(name=other))
    assert loadstone.audit("records").doubled == [other]


def test_a_list_does_not_hide_a_test_that_was_not_run():
    names = [f"test_shop.py::test_{name}" for name in ("pay", "refund", "login", "search")]
    assert loadstone.audit("records", job_list=names)
    assert loadstone.audit("records", job_list=[*names, "a.py::b"]).missing == ["a.py::b"]
    change(lambda record: record["tests"][0].update(outcome="not run"))
    assert not loadstone.audit("records", job_list=names)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda record: record.update(format="loadstone-record/2"), "this release reads 'loadstone-record/1'"),
        (lambda record: record.update(shard=3), "there is no shard 3 of 2"),
        (lambda record: record.pop("tests"), "needs a list named 'tests'"),
        (lambda record: record["tests"][0].update(needs=[7]), "needs setup 7, but the record has 2"),
        (lambda record: record["tests"][0].update(time="1"), "needs a number named 'time'"),
        (lambda record: record["tests"][0].update(outcome="fine"), "'fine' is not an outcome"),
        (lambda record: record["setups"][0].update(time=-1), "'-1' is not a number from 0"),
        (lambda record: record["tests"].append(record["tests"][0]), "is in the record twice"),
    ],
)
def test_a_damaged_record_is_refused_by_place_where_its_tests_would_be_lost(edit, message):
    change(edit)
    for text in (command("solve", "records", status=2).stderr, command("audit", "records", status=1).stdout):
        assert "records/1.json" in text
        assert message in text
