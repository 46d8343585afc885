"""Job lists as runners write them, what split prints of them, and the audit of the shards' reports."""

import json
import pickle
import random
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import command

import loadstone

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

IDS = "t/a.py::x\nt/a.py::B::y[a b::c]\n"
CTEST = (
    "Test project /b\nCould not find executable x\n  Test  #1: a b\n  Test #10: # c::d (Disabled)\n\nTotal Tests: 2\n"
)
GTEST = "Running main() from x.cc\nA.\n  One\nT/0.  # TypeParam = int\n  Two\nP/B.\n  Three/0  # GetParam() = 1.5\n"
GO = "TestA\nok  \tm/a\t0.1s\nconnecting to db\nTestA\nExampleB\nok  \tm/b\t0.1s\n?   \tm/c\t[no test files]\n"
PLAYWRIGHT = (
    "Listing tests:\n  [chrome] › x.spec.ts:3:5 › g › t\n  [webkit] › x.spec.ts:3:5 › g › t\nTotal: 2 tests in 1 file\n"  # noqa: RUF001
)


def split_list(text, *options, status=0):
    Path("list.txt").write_text(text)
    return command("split", "--job-list", "list.txt", "--shard", "1/1", "--keep-order", *options, status=status)


def write_report(path, *cases, suite=""):
    Path(path).parent.mkdir(exist_ok=True)
    rows = "".join(f'<testcase classname="{group}" name="{name}" time="1"/>' for group, name in cases)
    Path(path).write_text(f"<testsuites><testsuite {suite}>{rows}</testsuite></testsuites>")


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (f"Using staging\n\n{IDS}\n2 tests collected in 0.1s\nbye\n", IDS.splitlines()),
        (f"INFO loaded t/a.py::x\n\n{IDS}\n2/9 tests collected (7 deselected) in 61s (0:01:01)\n", IDS.splitlines()),
        (f"{IDS}\n=== warnings summary ===\nt/a.py::x\n  old\n\n2 tests collected in 1s\n", IDS.splitlines()),
        (f"\x1b[K{IDS}\nno tests ran in 0.1s\n", IDS.splitlines()),
        ("# b.py::x\n\n1 test collected in 1s\nc.py::x\n\n1 test collected in 1s\n", ["# b.py::x", "c.py::x"]),
        ("\nno tests collected (3 deselected) in 0.1s\n", []),
        (CTEST, ["a b", "# c::d"]),
        (GTEST, ["A.One", "T/0.Two", "P/B.Three/0"]),
        (GO, ["TestA", "ExampleB"]),
        (PLAYWRIGHT, [line.strip() for line in PLAYWRIGHT.splitlines()[1:3]]),
        ("# a remark\nm\nm/sub\nm/nats.go\nm/nats.go/micro\n", ["m", "m/sub", "m/nats.go", "m/nats.go/micro"]),
        ("t/u/test_a.py\nt/u/\nt/v\nt/v/w\nt/b.py::f[1]\nt/b.py::f\n", ["t/u/", "t/v", "t/b.py::f"]),
        ("a_spec.rb[1:2]\na_spec.rb[1]\na_spec.rb[11:1]\ns.T#x\ns.T\n", ["a_spec.rb[1]", "a_spec.rb[11:1]", "s.T"]),
        (f"a.py::x[{'p' * 9000}]\n", [f"a.py::x[{'p' * 9000}]"]),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_list_is_read_by_its_runners_grammar(folder, text, names):
    assert split_list(text).stdout.splitlines() == names
    assert split_list(text.replace("\n", "\r\n")).stdout.splitlines() == names


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{IDS}\n3 tests collected in 1s\n", "pytest counts 3 tests, but the list names 2"),
        (f"{IDS}\n2 tests collected, 1 error in 1s\n", "could not collect"),
        (f"{IDS}\n!!!! KeyboardInterrupt !!!!\n2 tests collected in 1s\n", "could not collect"),
        (f"=== test session starts ===\n{IDS}", "closed by their count"),
        ("t/a.py: 2\n\n2 tests collected in 1s\n", "verbosity_test_cases=-1"),
        (CTEST.replace("Tests: 2", "Tests: 3"), "ctest counts 3"),
        (CTEST.partition("Total")[0], "lacks its closing line"),
        (GTEST + "C.\n", "is the list whole"),
        (GO + "TestLast\n", "lacks its closing line"),
        (GO + "FAIL\tm/d [build failed]\n", "could not list"),
        (PLAYWRIGHT.replace("2 tests", "4 tests"), "Playwright counts 4"),
        ("@a\n", "'@a'"),
        ("-a\n", "'-a'"),
        ("a\u2028b\n", "a\\u2028b"),
        (f"a.py::x[{'p' * 10**6}]\n", "past the limit"),
    ],
    ids=lambda value: value[:20],
)
def test_a_list_that_could_lose_a_test_is_refused(folder, text, cause):
    assert cause in split_list(text, status=2).stderr


def test_json_holds_any_name_and_a_list_has_its_own_encoding(folder):
    assert json.loads(split_list("@a\n-b\nc\u2028d\n", "--json").stdout) == ["@a", "-b", "c\u2028d"]
    Path("old.csv").write_text("job,time\nщи,50\n", encoding="cp1251")
    for encoding in ("utf-8", "cp1251", "utf-16"):
        Path("list.txt").write_text("щи\n", encoding=encoding)
        assert loadstone.read_instance("old.csv", encoding="windows-1251", job_list="list.txt").time(0, 0) == 50


@pytest.mark.parametrize("mark", [" > ", " "])
def test_jests_names_are_grouped_by_their_files(folder, mark):
    titles = [("a", "Cart adds", 5), ("a", "v1.2 drops a/b.js", 4), ("b", "Cart adds", 7)]
    Path("t.csv").write_text("job,time\n" + "".join(f"src/{f}.test.js{mark}{title},{t}\n" for f, title, t in titles))
    shards = [command("split", "t.csv", "--group-by", "file", "--shard", f"{n}/2").stdout for n in (1, 2)]
    assert sorted(shards) == ["src/a.test.js\n", "src/b.test.js\n"]


def selects(printed, test):
    printed = printed.removeprefix("./").rstrip("/")
    return test == printed or any(test.startswith(printed + mark) for mark in ("/", "::", "["))


def test_each_listed_test_is_selected_once_whatever_the_list_history_and_grouping(folder):
    files = ["t/test_a.py", "t/test_ab.py", "t/u/test_a.py", "t/u/v/test_c.py", "t/c#/test_d.py", "w/test_guide.txt"]
    names = ["f[1]", "f[a::b/c]", "fg", "C::f", "C::g[1]", "C::g[2]", "C::D::f", "CD::f"]
    suite = [f"{file}::{name}" for file in files for name in names]
    holders = ["t/u", "t/u/", "t/u/v", "w/", *files, *(f"{file}::{part}" for file in files for part in ("C", "f"))]
    for seed in range(300):
        draw = random.Random(seed)
        listed = draw.sample(suite, draw.randint(1, 40)) + draw.sample(holders, draw.choice([0, 0, 1, 4]))
        listed = [draw.choice(["", "", "", "./"]) + name for name in listed + draw.sample(listed, 1)]
        draw.shuffle(listed)
        rows = ["job,time,team"]
        for test in draw.sample([*suite, *files, "t/test_gone.py::f"], draw.randint(1, 40)):
            spelt = test.replace(".py::", "::").replace("t/", "t.") if seed % 2 else test
            rows.append(f"{spelt},{draw.randint(0, 9)},{draw.choice(['red', 'blue', '', 't/test_a.py'])}")
        Path("history.csv").write_text("\n".join(rows))
        group_by = draw.choice([None, "file", "class", "team"])
        options = {"job_column": "job", "time_column": "time", "job_list": listed, "group_by": group_by}
        instance = pickle.loads(pickle.dumps(loadstone.read_instance("history.csv", **options)))
        shards = loadstone.split(instance, count=draw.randint(1, 5), keep_order=draw.random() < 0.5)
        printed = [name for shard in shards.values() for name in shard]
        assert all(any(name.startswith(one) for name in listed) for one in printed), seed
        for test in suite:
            runs, is_listed = sum(selects(one, test) for one in printed), any(selects(one, test) for one in listed)
            # A printed file or class also runs its tests that are not listed.
            assert runs == is_listed or (runs == 1 and group_by), (seed, test)


def test_keep_order_is_the_lists_order():
    listed = ["b.py::z", "a.py::y", "b.py::a"]
    assert loadstone.split(job_list=listed, shard="1/1", keep_order=True) == listed
    assert loadstone.split(job_list=listed, shard="1/1", keep_order=True, group_by="file") == ["b.py", "a.py"]
    assert loadstone.split(job_list=listed, shard="1/1") == sorted(listed)


def test_audit_names_what_is_missing_or_doubled(folder):
    write_report("r/1.xml", ("t.a", "x"), ("t.a", "x"), ("t.a.B", "y[1]@db"), suite='name="pytest" hostname="one"')
    Path("r/2.xml").write_text('<testsuite><testcase classname="t.b" name="z"><skipped/></testcase></testsuite>')
    Path("list.txt").write_text("t/a.py::x\nt/a.py::B::y[1]\nt/b.py::z\n")
    assert "passed: 3 listed jobs in 2 reports" in command("audit", "r", "--job-list", "list.txt").stdout
    write_report("r/2.xml", ("t.a", "x"), suite='name="pytest" hostname="two"')
    found = json.loads(command("audit", "r", "--job-list", "list.txt", "--json", status=1).stdout)
    assert (found["missing"], found["doubled"]) == (["t/b.py::z"], ["t/a.py::x"])
    assert loadstone.audit("r", job_list=["t/a.py"]).doubled == ["t/a.py"]
    assert loadstone.audit("nowhere", job_list=["a"]).missing == ["a"]
    assert not loadstone.audit("r/1.xml", job_list=[])
    Path("r/2.xml").write_text("<testsuite><testcase")
    assert "2.xml" in loadstone.audit("r", job_list=["t/a.py"]).faults[0]
    assert "--job-list" in command("audit", "r", status=2).stderr


@pytest.mark.parametrize(
    ("case", "present", "absent"),
    [
        (
            ("t.u.test_a.B", "x[1.5]"),
            ["t", "./t/u/", "t/u/test_a.py", "t/u/test_a.py::B", "t/u/test_a.py::B::x", "t/u/test_a.py::B::x[1.5]"],
            ["u/test_a.py", "s/t/u/test_a.py", "t/u/test_A.py", "t/u/test_a.py::B::x[1/5]", "t/u/test_a.py::B::y"],
        ),
        (("s.CartTest$In", "x"), ["s.CartTest", "src/test/java/s/CartTest.java", "s.CartTest$In#x"], ["CartTest"]),
        (("m.org/p/sub", "TestA"), ["m.org/p/sub", "TestA"], ["m.org/p", "sub"]),
        (("e/a.spec.ts", "x"), ["e/a.spec.ts", "e"], ["e/a.spec.js", "a.spec.ts"]),
        (("e/a.spec.ts", "x"), ["tests/e/a.spec.ts"], ["tests/a.spec.ts", "tests/f/a.spec.ts"]),
    ],
)
def test_audit_matches_strictly(folder, case, present, absent):
    write_report("r.xml", case)
    assert [name for name in present + absent if loadstone.audit("r.xml", job_list=[name])] == present


@pytest.mark.parametrize(
    ("text", "reports"),
    [
        (GO, [[("m/a", "TestA"), ("m/a", "TestA/one"), ("m/b", "ExampleB")], [("m/b", "TestA")]]),
        (GTEST, [[("A", "One"), ("T/0", "Two")], [("P/B", "Three/0")]]),
        (CTEST, [[("a b", "a b")], [("# c::d", "# c::d")]]),
        (PLAYWRIGHT, [[("x.spec.ts", "g › t")]] * 2),  # noqa: RUF001
    ],
    ids=["go", "gtest", "ctest", "playwright"],
)
def test_audit_reads_each_runners_list(folder, text, reports):
    Path("list.txt").write_text(text)
    for project, cases in zip(["chrome", "webkit"], reports, strict=True):
        write_report(f"r/{project}.xml", *cases, suite=f'name="x.spec.ts" hostname="{project}"')
    assert loadstone.audit("r", job_list="list.txt").faults == []
    assert len(loadstone.audit("r/chrome.xml", job_list="list.txt").missing) == 1
    shutil.copy("r/webkit.xml", "r/c.xml")
    assert len(loadstone.audit("r", job_list="list.txt").doubled) == 1


def test_the_hint_for_pytests_other_forms_leads_to_the_whole_list(folder):
    Path("pytest.ini").write_text("[pytest]\nlog_cli = true\nverbosity_test_cases = 2\n")
    Path("test_a.py").write_text("import logging\nlogging.warning('see a.py::b')\ndef test_one(): pass\n")

    def listing(*options):
        return subprocess.run([sys.executable, "-m", "pytest", *options], capture_output=True, text=True).stdout

    hint = split_list(listing("--collect-only", "-q"), status=2).stderr.partition("make it with pytest")[2]
    assert split_list(listing(*hint.split())).stdout == "test_a.py::test_one\n"
