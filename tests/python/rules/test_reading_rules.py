"""The options of rules give the same rules from every kind of table, and refuse bad input by its place."""

import json
import pickle
import re
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from conftest import command

import loadstone
from loadstone import _core

G = 2.0**30
JOBS = """job,a100,t4,mem,replica_of,needs
r1,30,70,14G,rank,ranker
r2,30,70,14G,rank,ranker
embed,55,140,6G,,clip;ranker
"""
SETUPS = "setup,a100,t4\nranker,20,45\nclip,35,\n"
OPTIONS = {
    "max_jobs": {"t4": 2},
    "capacity": {"a100:mem": "40G", "t4:mem": "16384M"},
    "apart": "replica_of",
    "setup_by": "needs",
    "setup_times": "setups.csv",
}
RULES = {
    "max_jobs": [np.inf, 2],
    "mem": ([14 * G, 14 * G, 6 * G], [40 * G, 16 * G], []),
    "apart": [["rank", "rank", ""]],
    "setups": {"ranker": ([20, 45], [0, 1, 2]), "clip": ([35, np.inf], [2])},
}


@pytest.fixture(autouse=True)
def _files(folder):
    file("jobs.csv", JOBS)
    file("setups.csv", SETUPS)


def file(name, text):
    Path(name).write_text(text)
    return name


def rules_of(times, **reading):
    most, resources, apart, setups = _core.rule_fields(loadstone.Instance(times, **reading)._core)
    rules = {name: tuple(lists) for name, *lists, _ in resources}
    rules |= {"max_jobs": most, "apart": [labels for _, labels in apart]}
    rules["setups"] = {name: (time, jobs) for name, time, jobs in setups}
    return {name: rule for name, rule in rules.items() if rule}


def long_table():
    frame = pd.read_csv("jobs.csv").melt(["job", "mem", "replica_of", "needs"], var_name="machine", value_name="time")
    return file("long.csv", frame.to_csv(index=False))


def with_lists():
    return pd.read_csv("jobs.csv").assign(needs=lambda frame: frame.needs.str.split(";"))


def workbook():
    pd.read_csv("jobs.csv").to_excel("jobs.xlsx", index=False)
    return "jobs.xlsx"


def several_files():
    head, *rows = JOBS.splitlines(keepends=True)
    return [file(f"part{at}.csv", head + row) for at, row in enumerate(rows)]


@pytest.mark.parametrize(
    "table",
    [
        lambda: "jobs.csv",
        long_table,
        workbook,
        several_files,
        with_lists,
        lambda: pl.read_csv("jobs.csv").with_columns(pl.col("needs").str.split(";")),
        lambda: pd.read_csv("jobs.csv", index_col="job"),
        lambda: file("records.json", with_lists().to_json(orient="records")),
        lambda: file("records.jsonl", with_lists().to_json(orient="records", lines=True)),
        lambda: file("keyed.json", with_lists().set_index("job").to_json(orient="index")),
        lambda: file("split.json", pd.read_csv("jobs.csv", index_col="job").to_json(orient="split")),
    ],
)
def test_every_kind_of_table_gives_the_same_rules(table):
    instance = loadstone.Instance(table(), **OPTIONS, count=2)
    assert instance.counts == {"a100": 2, "t4": 2}
    assert rules_of(instance) == RULES
    assert rules_of(pickle.loads(pickle.dumps(instance))) == RULES


@pytest.mark.parametrize(
    "setup_times",
    [
        lambda: Path("setups.csv"),
        lambda: pd.read_csv("setups.csv"),
        lambda: pd.read_csv("setups.csv", index_col=0),
        lambda: pl.read_csv("setups.csv"),
        lambda: {"ranker": [20, 45], "clip": {"a100": "35s"}},
        lambda: file("long.csv", "setup,machine,time\nranker,a100,20\nranker,t4,45\nclip,a100,35\n"),
        lambda: file("setups.json", json.dumps({"ranker": {"a100": 20, "t4": 45}, "clip": {"a100": 35}})),
    ],
)
def test_arrays_take_the_columns_as_keywords(setup_times):
    given = {
        "max_jobs": [None, 2],
        "demand": {"mem": ["14G", "14336M", "6 GB"]},
        "capacity": {"mem": {"a100": "40G", "t4": "16G"}},
        "apart": ["rank", "rank", None],
        "needs": [["ranker"], "ranker", {"clip", "ranker"}],
    }
    assert (
        rules_of([[30, 70], [30, 70], [55, 140]], machines=["a100", "t4"], setup_times=setup_times(), **given) == RULES
    )


def test_values_in_memory_go_with_a_table_and_by_name():
    rules = rules_of("times.csv", demand={"disk": {"test": 0.3, "lint": np.float32(0.1), "build": 0}}, must_fit=0.5)
    assert rules == {"disk": ([0, 0.1, 0.3], [], [0.5, 0.5])}
    rules = rules_of("times.csv", demand={"disk": [1, 2, 3]}, capacity={"small": {"disk": 4}})
    assert rules == {"disk": ([1, 2, 3], [np.inf, 4], [])}
    assert rules_of("times.csv", apart=["a", "a", "b"]) == {"apart": [["a", "a", "b"]]}
    rules = rules_of([1, 0], count=2, needs=[[0, 1], []], setup_times=[5, timedelta(minutes=1)])
    assert rules == {"setups": {"0": ([5], [0]), "1": ([60], [0])}}


def test_an_instance_keeps_the_rules_that_are_not_given_anew():
    instance = loadstone.read_instance("jobs.csv", **OPTIONS)
    rules = rules_of(instance, capacity={"t4:mem": "20G"}, max_jobs=1)
    assert rules == RULES | {"max_jobs": [1, 1], "mem": (RULES["mem"][0], [40 * G, 20 * G], [])}
    with pytest.raises(ValueError, match=r"'20' .* has none"):
        loadstone.Instance(instance, capacity={"mem": 20})


@pytest.mark.parametrize(
    ("text", "amount"),
    [
        ("40960M", 40 * G),
        ("512Mi", G / 2),
        ("80GB", 80 * G),
        ("1.5 GiB", 1.5 * G),
        ("4k", 4096),
        ("250m", 0.25),
        ("1e3", 1000),
    ],
)
def test_units(text, amount):
    table = file("one.csv", f"job,x,r\na,1,{text}\n")
    assert rules_of(table, capacity={"r": text}) == {"r": ([amount], [amount], [])}


def test_a_headings_unit_counts_if_the_limit_has_one():
    table = file("one.csv", "job,x,mem (GiB)\na,1,1.5\nb,1,512Mi\n")
    assert rules_of(table, capacity={"mem": "4Gi"}) == {"mem": ([1.5 * G, G / 2], [4 * G], [])}
    table = file("one.csv", "job,x,mem (GiB),rows (M)\na,1,1.5,2\n")
    assert rules_of(table, capacity={"mem": 4, "rows": 3})["mem"] == ([1.5], [4], [])
    with pytest.raises(ValueError, match="give all a unit, or none"):
        rules_of(table, capacity={"mem": 4, "rows": "3M"})


def test_a_decimal_comma():
    table = file("eu.csv", "job;x;mem\na;1;1,250\nb;2;0,5\n")
    assert rules_of(table, capacity={"mem": 2})["mem"][0] == [1.25, 0.5]


def test_of_repeated_rows_the_largest_demand_and_all_needs_count():
    table = file("runs.csv", "job,time,mem,needs\na,1,3,x\na,2,,y\na,3,2,x\n")
    rules = rules_of(table, repeats="mean", must_fit={"mem": 4}, setup_by="needs", setup_times=7)
    assert rules == {"mem": ([3], [], [4]), "setups": {"x": ([7], [0]), "y": ([7], [0])}}


def test_a_job_list_takes_the_facts_of_its_jobs():
    rules = rules_of("jobs.csv", job_list=["embed", "r2"], estimate=True, group_by="replica_of", **OPTIONS)
    assert rules["mem"][0] == [6 * G, 14 * G]
    assert (rules["apart"], rules["setups"]["clip"][1]) == ([["", "rank"]], [0])
    tests = file("tests.csv", "job,time,mem\na.py::x,1,0.1\na.py::y,1,0.2\n")
    assert rules_of(tests, job_list=["a.py"], capacity={"mem": 1})["mem"][0] == [0.3]
    assert rules_of(tests, job_list=["a.py"], must_fit={"mem": 1})["mem"][0] == [0.2]


@pytest.mark.filterwarnings("ignore:.*typical")
def test_a_report_gives_files_and_classes_as_setups():
    cases = [("t.test_a.A", "x"), ("t.test_a.B", "y"), ("t.test_b", "z")]
    body = "".join(f'<testcase classname="{owner}" name="{name}" time="1"/>' for owner, name in cases)
    report = file("report.xml", f"<testsuite>{body}</testsuite>")
    assert list(rules_of(report, setup_by="class", setup_times=2)["setups"]) == [owner for owner, _ in cases]
    listed = ["t/test_a.py::A::x", "t/test_a.py::new", "t/test_b.py::z"]
    setups = rules_of(report, job_list=listed, setup_by="file", setup_times="2s")["setups"]
    assert setups == {"t/test_a.py": ([2], [0, 1]), "t/test_b.py": ([2], [2])}


def test_sacct_gives_what_a_job_asked_for_and_what_its_steps_used():
    log = file(
        "sacct.txt",
        "JobID|Elapsed|AllocCPUS|ReqMem|MaxRSS\n1|00:10|4|512Mc|\n1.batch|00:10|4||900K\n1.0|00:09|4||1G\n"
        "2|00:20|1|4Gn|\n2.batch|00:20|1||512\n",
    )
    rules = rules_of(log, capacity={"ReqMem": "8G"}, must_fit={"MaxRSS": "2G"})
    assert (rules["ReqMem"][0], rules["MaxRSS"][0]) == ([2 * G, 4 * G], [G, 512])


def test_numbered_setups_and_one_column_for_all_types():
    table = file("numbered.csv", "job,x,y,needs\na,0,0,2;1\n")
    setups = rules_of(table, setup_by="needs", setup_times=file("one.csv", "setup,time\n1,5\n2,6\n"))["setups"]
    assert setups == {"1": ([5, 5], [0]), "2": ([6, 6], [0])}


@pytest.mark.parametrize(
    ("rows", "options", "said"),
    [
        ("a,1,2,p", "--capacity men=4", "line 1: --capacity: there is no column 'men'"),
        ("a,1,2,p\nb,1,,p", "--capacity mem=4", "line 3: job 'b' has no demand for 'mem'"),
        ("a,1,-2,p", "--must-fit mem=4", "line 2: job 'a': the demand '-2' for 'mem' is negative"),
        ("a,1,1:30,p", "--capacity mem=4", "line 2: job 'a': the demand '1:30' for 'mem' is not an amount"),
        ("a,1,2,p", "--capacity y:mem=4", "--capacity: there is no machine type 'y'"),
        ("a,1,2,p", "--max-jobs y=4", "--max-jobs: there is no machine type 'y'"),
        ("a,1,2,p", "--max-jobs -1", "--max-jobs is -1"),
        ("a,1,2,p", "--capacity mem", "--capacity: 'mem' is not COLUMN=AMOUNT"),
        ("a,1,2,p", "--capacity mem=4X", "--capacity: '4X' for 'mem' is not an amount"),
        ("a,1,2,p", "--capacity mem=4G", "'4G' (--capacity) has a size unit, but '2' (bad.csv, line 2) has none"),
        ("a,1,2G,p", "--capacity mem=4", "'2G' (bad.csv, line 2) has a size unit, but '4' (--capacity) has none"),
        ("a,1,2,p\na,1,2,q", "--apart tag --repeats max", "line 3: --apart: job 'a' has both 'p' and 'q'"),
        ("a,1,2,p", "--setup-by tag", "--setup-times: the setup 'p', which job 'a' needs, has no time"),
        ("a,1,2,p", "--setup-by tag --setup-times setups.csv", "setups.csv: the setups have no times on 'x'"),
        ("a,1,2,p", "--setup-times 5", "--setup-times needs --setup-by"),
        ("a,1,2,p", "--setup-by tag --setup-times=-5", "--setup-times: "),
        ("a,1,2,p", "--capacity mem=4 --job-list list.txt", "job 'new' has no demand for 'mem'"),
        ("a,1,2,p", "--setup-by tag --setup-times setups.csv -o setups.csv", "overwrite the setup times"),
    ],
)
def test_bad_input_is_named_with_its_place(rows, options, said):
    file("list.txt", "a\nnew\n")
    table = file("bad.csv", f"job,x,mem,tag\n{rows}\n")
    assert said in command("solve", table, "--time-column", "x", *options.split(), status=2).stderr


def test_a_column_of_words_may_be_a_rule_that_was_not_named():
    said = command("solve", file("words.csv", "job,x,y,twin\na,1,2,\nb,3,4,rank\n"), status=2).stderr
    assert all(part in said for part in ("'rank' is not a time", "--apart", "--time-column"))
    assert "--capacity" in command("solve", file("mem.csv", "job,x,y,mem\na,1,2,4G\nb,3,4,2G\n"), status=2).stderr
    assert "--apart" not in command("solve", file("typo.csv", "job,x,y\na,1,2\nb,3,quick\n"), status=2).stderr


@pytest.mark.parametrize(
    ("reading", "said"),
    [
        ({"capacity": {"mem": 4}}, "give demand={'mem': amounts}"),
        ({"demand": {"mem": [1]}}, "demand['mem'] has 1 entries, but there are 2 jobs"),
        ({"demand": {"mem": [1, np.nan]}}, "job 'J2' has no demand"),
        ({"capacity": {"M1": {"mem": 4}}}, "name a type and a column in one key"),
        ({"max_jobs": 1.5}, "max_jobs: '1.5' is not a whole number"),
        ({"apart": "rack"}, "give a label for each job"),
        (
            {"needs": ["a", "b"], "setup_times": {"a": 1}},
            "setup_times: the setup 'b', which job 'J2' needs, has no time",
        ),
    ],
)
def test_bad_keywords(reading, said):
    with pytest.raises(ValueError, match=re.escape(said)):
        loadstone.Instance([[1, 2], [3, 4]], **reading)


def test_a_column_of_memory_is_not_a_machine_in_silence(folder):
    (folder / "gpus.csv").write_text("job,VRAM (GiB),H100 (ms),A100 80 GB\na,38,120,260\nb,10,40,75\n")
    warnings = command("solve", "gpus.csv").stderr
    assert "'VRAM (GiB)' is read as a machine" in warnings
    assert "A100" not in warnings
    assert command("solve", "gpus.csv", "--capacity", "VRAM=80").stderr == ""
    assert "did you mean 'H100 (ms)'?" in command("solve", "gpus.csv", "--capacity", "H100:VRAM=80", status=2).stderr
