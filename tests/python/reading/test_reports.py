"""What counts as a measurement in a test report, and how a listed name finds its time."""

import csv
from pathlib import Path

import pytest
from conftest import FIXTURES, command


def times(files, listed=None, *options):
    """Each job's time from a folder of these files, and the warnings."""
    for name, content in files.items() if isinstance(files, dict) else ((f"{n}.xml", f) for n, f in enumerate(files)):
        path = Path("history", name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content.read_text() if isinstance(content, Path) else content)
    if listed is not None:
        Path("list").write_text("\n".join(listed) + "\n")
        options += ("--job-list", "list")
    done = command("solve", "history", "--count", 1, "-o", "plan.csv", *options)
    rows = csv.DictReader(Path("plan.csv").read_text().splitlines())
    return {row["job"]: pytest.approx(float(row["end"]) - float(row["start"])) for row in rows}, done.stderr


def case(name, time, child="", group="c", more=""):
    return f'<testcase classname="{group}" name="{name}" time="{time}" {more}>{child}</testcase>'


def suite(*cases, name="s", more=""):
    return f'<testsuite name="{name}" {more}>{"".join(cases)}</testsuite>'


def browser(project, time):
    one = suite(case("a \u203a b (c)", time, group="x.spec.ts"), name="x.spec.ts", more=f'hostname="{project}"')
    return f'<testsuites id="" name="">{one}</testsuites>'


def event(action, package, test="", more=""):
    return f'{{"Action":"{action}","Package":"{package}","Test":"{test}"{more}}}\n'


def passed(package, test, time):
    return event("pass", package, test, f',"Elapsed":{time}')


SKIP, FAIL = "<skipped/>", "<failure/>"
TOOLS = FIXTURES / "tools"
SETUP = suite(case("a", 1, group="p.A"), case("b", 2, group="p.A"), name="p.A", more='time="50"')
TRX = (
    '<TestRun><Results><UnitTestResult testId="1" testName="Adds" duration="00:01:02.5000000" outcome="Passed">'
    '<InnerResults><UnitTestResult testName="Adds (1)" duration="00:01:00"/></InnerResults></UnitTestResult></Results>'
    '<TestDefinitions><UnitTest id="1"><TestMethod className="Shop.Cart" codeBase="bin/Shop.Tests.dll"/></UnitTest>'
    "</TestDefinitions></TestRun>"
)
BENCHMARK = "s\th:m:s\tmax_rss\n{}\t0:00:00\tNA\n"
# The files, the list, and the times.
CASES = {
    "a later skip": ([suite(case("a", 9)), suite(case("a", 0, SKIP))], None, {"c::a": 9}),
    "a later early failure": ([suite(case("a", 9)), suite(case("a", 1, FAIL))], None, {"c::a": 9}),
    "a later long failure": ([suite(case("a", 9)), suite(case("a", 12, FAIL))], None, {"c::a": 12}),
    "a later case with no time": ([suite(case("a", 9)), suite(case("a", ""))], None, {"c::a": 9}),
    "a later true 0": ([suite(case("a", 9)), suite(case("a", 0))], None, {"c::a": 0}),
    "a listed case with no time": ([suite(case("a", 9), case("b", ""))], ["c::a", "c::b"], {"c::a": 9, "c::b": 9}),
    "a class with a setup": ([SETUP, SETUP], ["p.A"], {"p.A": 50}),
    "its folder": ([SETUP], ["p/"], {"p/": 50}),
    "its file": ([SETUP], ["src/p/A.java"], {"src/p/A.java": 50}),
    "its tests": ([SETUP], ["p.A#a", "p.A#b"], {"p.A#a": 1, "p.A#b": 2}),
    "a class over two shards": (
        [suite(case("a", 1), more='time="5"'), suite(case("b", 1), more='time="7"')],
        ["c"],
        {"c": 12},
    ),
    "tests side by side": ([suite(case("a", 4), case("b", 4), more='time="5"')], ["c"], {"c": 5}),
    "projects add up": ([browser("phone", 1), browser("desk", 5), browser("phone", 2)], ["e2e/x.spec.ts"], [7]),
    "projects with no list": ([browser("phone", 1), browser("desk", 5)], None, [6]),
    "listed projects": (
        [browser("phone", 1), browser("desk", 5)],
        [
            "Listing tests:",
            *(f"  [{p}] \u203a x.spec.ts:3:5 \u203a a \u203a b (c)" for p in ("desk", "phone")),
            "Total: 2 tests in 1 file",
        ],
        [5, 1],
    ),
    "hosts are reruns": ([suite(case("a", n), name="a.test.js", more=f'hostname="h{n}"') for n in (5, 3)], None, [3]),
    "a file on an empty suite": (
        ["<testsuites>" + suite(more='file="a.cy.js"') + suite(case("x", 4)) + "</testsuites>"],
        ["a.cy.js"],
        [4],
    ),
    "an inherited test": (
        [suite(case("test_x@db", 4, group="t.test_a.TestA", more='file="t/base.py"'), name="pytest")],
        ["t/test_a.py"],
        [4],
    ),
    "an xdist group": ({"d.json": '{"a.py::test_x[m@n]@db": 4, "a.py::test_y": 1}'}, ["a.py::test_x[m@n]"], [4]),
    "a bare test": ({"go": passed("a", "TestX", 1) + passed("b", "TestX", 2)}, ["TestX"], [3]),
    "a package": (
        {"go": passed("a", "TestX", 1) + passed("a", "", 8) + event("skip", "b")},
        ["a", "b"],
        {"a": 8, "b": 0},
    ),
    "a printed time": (
        {"go": event("output", "a", "TestX", ',"Output":"--- PASS: TestX (1.50s)\\n"') + event("pass", "a", "TestX")},
        None,
        [1.5],
    ),
    "a cached package": ({"1": "ok  \ta\t4.5s\n", "2": "ok  \ta\t(cached)\n"}, None, {"a": 4.5}),
    "a project file": ({"t.csv": "job,time\nA.B,2\nA.C,3\n"}, ["t/A.B/A.B.csproj"], [2]),
    "nested ids": (
        {"d.json": '{"./a_spec.rb[1:1:1]": 1, "./a_spec.rb[1:1:2]": 2, "./a_spec.rb[1:2]": 7}'},
        ["a_spec.rb[1:1]"],
        [3],
    ),
    "titles after a file": (
        {"t.csv": "job,time\na.test.js adds,1\na.test.js > b > c,2\nb.test.js x,9\n"},
        ["a.test.js"],
        [3],
    ),
    "trx": ({"r.trx": TRX}, None, {"Shop.Cart::Adds": 62.5}),
    "trx by project": ({"r.trx": TRX}, ["t/Shop.Tests.csproj"], [62.5]),
    "nunit": (
        [
            '<test-run><test-suite type="TestFixture" fullname="S.C" duration="9">'
            '<test-case name="A" classname="S.C" result="Passed" duration="2"/></test-suite></test-run>'
        ],
        ["S.C"],
        [9],
    ),
    "xunit.net": (
        ['<assemblies><collection><test name="S.C.A(x: 1.5)" type="S.C" time="2"/></collection></assemblies>'],
        None,
        {"S.C::A(x: 1.5)": 2},
    ),
    "testng": (
        ['<testng-results><class name="s.C"><test-method name="a" duration-ms="1500"/></class></testng-results>'],
        None,
        {"s.C::a": 1.5},
    ),
    "a file a job": ({"a/x.tsv": BENCHMARK.format(3), "b/x.tsv": BENCHMARK.format(4)}, None, {"a/x": 3, "b/x": 4}),
    "a number a file": ({"a.txt": "3\n", "b.txt": "4\n"}, None, {"a": 3, "b": 4}),
    # The tools' own output.
    "gotestsum": (
        [TOOLS / "gotestsum.xml"],
        None,
        {"shop/cart::TestPar": 0.2, "shop/cart::TestSeq": 0.2, "shop/user::TestSeq": 0.05, "shop/user::TestSkip": 0},
    ),
    "its packages": ([TOOLS / "gotestsum.xml"], ["shop/cart", "shop/cmd"], {"shop/cart": 0.41, "shop/cmd": 0}),
    "go test": ({"go": TOOLS / "go-plain.txt"}, None, {"shop/cart": 0.406, "shop/cmd": 0, "shop/user": 0.053}),
    "gtest": ([TOOLS / "gtest.xml"], ["Crate.Opens", "Sizes/P.Fits/1"], {"Crate.Opens": 0.05, "Sizes/P.Fits/1": 0.01}),
    "rspec": ([TOOLS / "rspec.xml"], ["./spec/a_spec.rb[1:1]", "./spec/a_spec.rb[1:2]"], [0.0503325] * 2),
    "pytest subtests": (
        [TOOLS / "pytest-subtests.xml"],
        None,
        {"test_s::test_a": 0.6145, "test_s::test_b": 0.303, "test_s::test_f": 0.2035, "test_s.T::test_u": 0.203},
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_times(name, folder):
    files, listed, expected = CASES[name]
    found, warnings = times(files, listed)
    assert (found if isinstance(expected, dict) else [found[job] for job in sorted(found)]) == expected
    assert ("typical" in warnings) == (name == "a listed case with no time")


def test_a_job_that_was_never_measured_is_warned_of(folder):
    warnings = times([suite(case("a", 0, SKIP), case("b", 1, FAIL), case("d", 1))])[1]
    assert "1 job skipped in every run (first: 'c::a')" in warnings
    assert "in any run (first: 'c::b')" in warnings


def test_the_machine_that_skips_a_test_does_not_get_it(folder):
    Path("a.xml").write_text(suite(case("a", 9), case("b", 1)))
    Path("b.xml").write_text(suite(case("a", 0, SKIP), case("b", 1)))
    command("solve", "linux=a.xml", "windows=b.xml", "-o", "plan.csv")
    assert "c::a,linux" in Path("plan.csv").read_text()


def test_a_group_takes_its_containers_time(folder):
    assert times([SETUP], None, "--group-by", "class")[0] == {"p.A::a": 24.5, "p.A::b": 25.5}


@pytest.mark.parametrize(
    ("ending", "whole"), [("xml", suite(case("a", 9))), ("json", '{"c::a": 9, "c::b": 1, "c::d": 2}')]
)
def test_a_report_cut_short_is_left_out_only_with_a_list(ending, whole, folder):
    found, warnings = times({f"1.{ending}": whole, f"2.{ending}": whole[:-9]}, ["c::a"])
    assert found == {"c::a": 9}
    assert f"2.{ending}: this report is cut short" in warnings
    assert f"2.{ending}" in command("solve", "history", "--count", 1, status=2).stderr
