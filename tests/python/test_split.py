import json
import random
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import command

import loadstone

MODULE = """import pytest

@pytest.mark.parametrize("case", {cases})
def test_plain(case): pass

class TestInner:
    @pytest.mark.parametrize("case", ["a b", "x::y", "1.5/2"])
    def test_odd(self, case): pass
"""


def run_pytest(*arguments):
    options = ["-q", "-p", "no:cacheprovider", "--rootdir", ".", *arguments]
    return subprocess.run([sys.executable, "-m", "pytest", *options], capture_output=True, text=True, check=True).stdout


def collected(*arguments):
    return [line for line in run_pytest("--collect-only", *arguments).splitlines() if line.startswith("tests/")]


def shards_of(count, *arguments):
    return [command("split", *arguments, "--shard", f"{k + 1}/{count}").stdout.splitlines() for k in range(count)]


def test_a_real_suite_runs_once_and_no_slower_than_with_pytest_split(folder):
    Path("tests").mkdir()
    for name in "abc":
        Path(f"tests/test_{name}.py").write_text(MODULE.format(cases=list(range(7))))
    run_pytest("--junitxml", "report.xml")
    # Seeded times take the place of the measured ones, which are all but zero.
    report, draw = ElementTree.parse("report.xml"), random.Random(1)
    seconds = {test: round(draw.lognormvariate(1, 0.7), 3) for test in collected()}
    for case, time in zip(report.iter("testcase"), seconds.values(), strict=True):
        case.set("time", str(time))
    report.write("report.xml")
    Path(".test_durations").write_text(json.dumps(seconds))

    Path("tests/test_b.py").unlink()
    Path("tests/test_c.py").write_text(MODULE.format(cases=list(range(2, 9))))
    Path("tests.txt").write_text(run_pytest("--collect-only"))
    today = collected()
    shards = shards_of(4, "report.xml", "--job-list", "tests.txt")
    ran = []
    for shard in shards:
        Path("shard.txt").write_text("\n".join(shard))
        ran += [line[7:] for line in run_pytest("-rp", "@shard.txt").splitlines() if line.startswith("PASSED ")]
    assert sorted(ran) == sorted(today)

    typical = np.median([seconds[test] for test in today if test in seconds])

    def longest(split):
        return max(sum(seconds.get(test, typical) for test in shard) for shard in split)

    for algorithm in ("duration_based_chunks", "least_duration"):
        theirs = [collected("--splits=4", f"--group={k + 1}", f"--splitting-algorithm={algorithm}") for k in range(4)]
        assert longest(shards) <= longest(theirs)
    by_file = shards_of(2, "report.xml", "--job-list", "tests.txt", "--group-by", "file")
    assert sorted(by_file) == [["tests/test_a.py"], ["tests/test_c.py"]]


@pytest.mark.parametrize("history", [[], ["missing"], ["empty"], ["empty.xml"], ["empty.json"], ["a=missing"]])
def test_it_works_with_no_history(folder, history):
    Path("empty").mkdir()
    Path("empty.xml").write_text("<testsuites/>")
    Path("empty.json").write_text("{}")
    Path("tests.txt").write_text("d\nb\nc\na\n")
    shards = shards_of(2, *history, "--job-list", "tests.txt")
    assert (sorted(shards[0] + shards[1]), len(shards[0])) == (["a", "b", "c", "d"], 2)


def test_a_list_of_files_meets_a_history_of_cases_and_the_reverse(folder):
    Path("cases.csv").write_text("job,time\nt.a::one,4\nt.a::two,5\nt.b::one,2\nt.gone::one,9\n")
    files = loadstone.read_instance("cases.csv", job_list=["t/b.py", "t/a.py"])
    assert (files.jobs, files.to_numpy().ravel().tolist()) == (["t/b.py", "t/a.py"], [2, 9])
    cases = loadstone.Instance({"t/a.py": 8, "t/b.py": 3}, job_list=["t/a.py::x", "t/a.py::y", "t/b.py::x"])
    assert cases.to_numpy().ravel().tolist() == [4, 4, 3]


def test_an_empty_shard_is_warned_of_and_bad_shards_are_refused(folder):
    Path("one.json").write_text('{"only": 1}')
    done = command("split", "one.json", "--shard", "2/2")
    assert (done.stdout, "empty" in done.stderr) == ("", True)
    for shard in ("0/2", "3/2", "2", "a/b"):
        assert "--shard" in command("split", "one.json", "--shard", shard, status=2).stderr
    assert "3 machines" in command("split", "times.csv", "--shard", "1/3", status=2).stderr
    assert "big#1" in command("split", "times.csv", "--count", 2, "--machine", "big", status=2).stderr


def test_python_gives_the_commands_shards(folder):
    fleet = loadstone.split("times.csv", count={"small": 2})
    assert sorted(job for jobs in fleet.values() for job in jobs) == ["build", "lint", "test"]
    for machine, jobs in fleet.items():
        assert command("split", "times.csv", "--count", "small=2", "--machine", machine).stdout.split() == jobs
    assert loadstone.split([3, 3, 2, 2, 2], shard="1/2") in (["J1", "J2"], ["J3", "J4", "J5"])


def test_tests_of_one_name_in_two_files_are_two_jobs(folder):
    case = '<testcase classname="Button" name="renders" time="{}" file="{}.test.js"/>'
    cases = [case.format(10, "a"), case.format(50, "b")]
    for name, text in {"both": "".join(cases), "a": cases[0], "b": cases[1]}.items():
        Path(f"{name}.xml").write_text(f"<testsuite>{text}</testsuite>")
    files = ["a.test.js", "b.test.js"]
    for history in ("both.xml", ["a.xml", "b.xml"]):
        assert loadstone.split(history, group_by="file", shard="1/1") == files
        assert loadstone.read_instance(history, job_list=files).to_numpy().ravel().tolist() == [10, 50]


def test_a_list_in_another_of_pytests_forms_is_refused_or_cleaned(folder):
    Path("tests").mkdir()
    Path("tests/test_a.py").write_text("import warnings\nwarnings.warn('old')\ndef test_one(): pass\n")
    for form, status in (("-v", 2), ("-q", 2), ("--color=yes", 0)):
        Path("tests.txt").write_text(run_pytest("--collect-only", form))
        done = command("split", "--job-list", "tests.txt", "--shard", "1/1", status=status)
        assert done.stdout == "tests/test_a.py::test_one\n" if status == 0 else "--verbosity=-1" in done.stderr


def test_nothing_is_listed_or_counted_twice():
    with pytest.warns(UserWarning, match="2 names left out"):
        names = loadstone.split({"a.py": 1, "b.py": 2}, job_list=["a.py::x", "a.py", "./b.py\n", "b.py"], shard="1/1")
    assert names == ["./b.py", "a.py"]
    go = {"m/pkg::TestA": 10, "m/pkg::TestA/one": 6, "m/pkg::TestB": 1}
    assert loadstone.Instance(go, job_list=["m/pkg"]).time(0, 0) == 11
    rspec = {"./a_spec.rb[1:1]": 1, "./a_spec.rb[1:2]": 2}
    assert loadstone.split(rspec, group_by="file", shard="1/1") == ["./a_spec.rb"]


def test_a_new_kind_of_runner_gets_a_share(folder):
    Path("linux.json").write_text('{"a": 2, "b": 2}')
    Path("tests.txt").write_text("a\nb\n")
    done = command("split", "linux=linux.json", "mac=missing", "--job-list", "tests.txt", "--machine", "mac")
    assert (len(done.stdout.split()), "times of 'linux'" in done.stderr) == (1, True)
