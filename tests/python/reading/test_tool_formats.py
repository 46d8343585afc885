"""The files of docs/tools.md. Those in fixtures/tools are the tools' own output."""

import csv
import zipfile
from pathlib import Path

import pytest
from conftest import FIXTURES, command, solved


def read(content, *options):
    """Each job's time on the one machine, and the warnings."""
    if not isinstance(content, Path):
        Path("input").write_bytes(content.encode())
        content = "input"
    done = command("solve", content, "--count", 1, "-o", "plan.csv", *options)
    rows = csv.DictReader(Path("plan.csv").read_text().splitlines())
    return {row["job"]: pytest.approx(float(row["end"]) - float(row["start"])) for row in rows}, done.stderr


def go(*events):
    return "".join(f'{{"Action":"{a}","Package":"p","Test":"{test}","Elapsed":{time}}}\n' for a, test, time in events)


TRACE = "task_id\thash\tname\tstatus\tduration\trealtime\n"
# The content, options, the times, and a part of the warning.
READ = {
    "junit dialects": (
        '<testsuites><testsuite name="s" time="9"><testsuite name="t"><testcase name="a" time="1,024.5"/></testsuite>'
        '<testcase name="a" time="2"/><testcase name="a" time="3"/><testcase classname="c" name="x&lt;y"/>'
        "</testsuite></testsuites>",
        [],
        {"t::a": 1024.5, "s::a": 5, "c::x<y": 0},
        "1 test case with no time",
    ),
    "junit by file": (
        '<testsuite file="f"><testcase name="a" time="0,5"/><testcase name="b" time="1,250"/></testsuite>',
        ["--job-column", "file"],
        {"f": 1.75},
        "",
    ),
    "junit entities": (
        '<!DOCTYPE t [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><testsuite><testcase name="&b;" time="1"/></testsuite>',
        [],
        {"&b;": 1},
        "",
    ),
    "go, run twice": (go(("pass", "A", 1), ("pass", "A/x", 2), ("fail", "A", 3)), [], {"p::A": 3}, ""),
    "go, cut short": ("# p\n" + go(("pass", "A", 1), ("run", "B", 0)), [], {"p::A": 1}, "never ended"),
    "go, parallel": (go(("pass", "A/x", 2), ("pass", "A", 0.5)), [], {"p::A": 2.5}, "parallel subtests"),
    "go, a damaged line": ("ok  \ta\t1.5s\nko\tb\t2.0s\n", [], {"a": 1.5}, "1 line with a time"),
    "parallel_tests": ("a.rb:1.5\r\nb.rb:7:2\r\na.rb:3.0e-01\r\n", [], {"a.rb": 0.3, "b.rb:7": 2}, ""),
    "clocks are not such a log": ("a,0:01:30\nb,0:00:05\n", [], {"a": 90, "b": 5}, None),
    "list": ("build the docs 1m 30s\nlint 45s\n", [], {"build the docs": 90, "lint": 45}, ""),
    "list, time first": ("1.5 a b\n2\tc\n", [], {"a b": 1.5, "c": 2}, ""),
    "sacct": (
        "JobID|JobName|Elapsed|State|\n7_1|a|1-00:00:01|COMPLETED|\n7_1.0|a|10:00|COMPLETED|\n"
        "7_2|a|02:05|COMPLETED|\n7_[3-9]|a|00:00|PENDING|\n",
        [],
        {"7_1": 86401, "7_2": 125},
        "pending",
    ),
    "sacct in columns": (
        "JobID           JobName  Partition    Elapsed      State \n"
        "------------ ---------- ---------- ---------- ---------- \n"
        "8             two words        gpu   00:01:00 CANCELLED+ \n"
        "8.batch           batch              00:01:01  CANCELLED \n",
        [],
        {"8": 60},
        "did not complete",
    ),
    "nextflow": (
        TRACE + "1\ta\tA (x)\tFAILED\t9s\t8s\n2\tb\tA (x)\tCOMPLETED\t1h\t1m 2s\n3\tc\tA (x)\tCACHED\t1s\t750ms\n"
        "4\td\tB\tABORTED\t-\t-\n",
        [],
        {"A (x)": 62, "A (x) #3": 0.75},
        "1 task with no time",
    ),
    "raw nextflow": (TRACE.replace("\t", ",") + '1,a,"A (x, y)",COMPLETED,90,80\n', [], {"A (x, y)": 80}, ""),
    "pairs": ('[["a", 1.5], ["b", 2]]', [], {"a": 1.5, "b": 2}, ""),
    "json lines": ('{"job": "a", "time": "1,250"}\n\n{"time": "2,5", "job": "b"}', [], {"a": 1.25, "b": 2.5}, ""),
    "records of several kinds": ('{"start": 1}\n{"id": "a", "t": 2}\n', ["--time-column", "t"], {"a": 2}, "1 record"),
    "one json line": ('{"job": "a", "time": 1}\n', [], {"a": 1}, ""),
    "comments": ('/* a\nb */ { // c\n"a//b": 1, "c,}": 2, }', [], {"a//b": 1, "c,}": 2}, ""),
    "wrapped object": ('{"version": 1, "durations": {"a": 1, "b": 2}}', [], {"a": 1, "b": 2}, ""),
    "the list with times": ('{"notes": [{"a": 1}], "r": {"t": [{"name": "a", "duration": 2}]}}', [], {"a": 2}, ""),
    "keyed records": ('{"a": {"n": 1, "t": {"avg": 5}}}', ["--time-column", "t.avg"], {"a": 5}, ""),
    "lists in records": (
        '{"files": [{"path": "f", "tests": [{"title": "a", "ms": 1}, {"title": "b", "ms": 2}]}]}',
        ["--job-column", "path", "--job-column", "tests.title", "--time-column", "files.tests.ms"],
        {"f::a": 1, "f::b": 2},
        "",
    ),
    "units": (
        'job,m\na,1h 2m 5s\nb,PT1.5H\nc,"2 days, 1 Hour"\nd,0m1.5s\ne,250 µs\nf,P1DT1S\n',
        [],
        {"a": 3725, "b": 5400, "c": 176400, "d": 1.5, "e": 0.00025, "f": 86401},
        "",
    ),
    "some units": ("job,m\na,2 min\nb,5\n", [], {"a": 120, "b": 5}, "read as seconds"),
    "names like units": ("mesh,m\n2d,4\n3d,5\n", [], {"2d": 4, "3d": 5}, ""),
    "full width": ("job,m\na,\uff11\uff12\uff0e\uff15\n", [], {"a": 12.5}, ""),
}
REFUSED = {
    "cut xml": ('<testsuite>\n<testcase name="a" time="1"/>\n<testc', "line 3"),
    "deep xml": ("<testsuite>" * 300 + "</testsuite>" * 300, "256 levels"),
    "go without tests": ('{"Action":"fail","Package":"p"}\n', "no test ends"),
    "sacct without times": ("JobID|JobName|State\n1|a|COMPLETED\n", "Elapsed"),
    "sacct with a cut id": ("JobID  Elapsed\n----- --------\n1234+ 00:00:01\n", "--parsable2"),
    "a bar in a name": ("JobID|JobName|Comment|Elapsed\n1|a|b|c|00:01\n", "--delimiter"),
    "times twice": ('{"times": [[1]],\n"times": [[2]]}', "also on line 1"),
    "a nested key twice": ('[{"job": "a", "t": {"x": 1, "x": 2}}]', "twice"),
    "two lists": ('{"a": [{"job": "x", "time": 1}], "b": [{"job": "x", "time": 2}]}', "--time-column a.KEY"),
    "a bad json line": ('{"job": "a", "time": 1}\n{"job": "b", "time" 1}\n', "line 2"),
    "months": ("job,m\na,1\nb,P1M\n", "'P1M' is not a time"),
    "units out of order": ("job,m\na,1\nb,5s 1h\n", "is not a time"),
}


@pytest.mark.parametrize("case", READ)
def test_is_read(case, folder):
    content, options, times, warning = READ[case]
    found, warnings = read(content, *options)
    assert found == times
    assert warning is None or (warning in warnings if warning else "warning" not in warnings)


@pytest.mark.parametrize("case", REFUSED)
def test_is_refused(case, folder):
    content, cause = REFUSED[case]
    Path("input").write_text(content)
    assert cause in command("solve", "input", "--count", 2, status=2).stderr


REAL = {
    "pytest.xml": {
        "tests.test_shop.TestCart::test_adds[a<b]": 0.032,
        "tests.test_shop.TestCart::test_adds[\\xe9]": 0.032,
        "tests.test_shop::test_flaky": 0.043,
        "tests.test_shop::test_later": 0,
    },
    "pytest-split.json": {
        "tests/test_shop.py::TestCart::test_adds[\\xe9]": 0.03155084999980318,
        "tests/test_shop.py::TestCart::test_adds[a<b]": 0.031833177000407886,
        "tests/test_shop.py::test_flaky": 0.04287063799893076,
        "tests/test_shop.py::test_later": 0.0004749120007545571,
    },
    "pytest-benchmark.json": {
        "bench.py::test_fast": 0.0010912375000771135,
        "bench.py::test_slow": 0.004263567500402132,
    },
    "go-test.jsonl": {
        "shop/cart::TestAdd": 0.03,
        "shop/cart::TestDrop": 0.02,
        "shop/user::TestAdd": 0.05,
        "shop/user::TestSkip": 0,
    },
    "ctest.xml": {"quick::quick": 0.0228211, "two words::two words": 0.053653, "broken::broken": 0.00308409},
    "CTestCostData.txt": {"quick": 0.0228211, "two words": 0.053653, "broken": 0},
    "ninja.log": {"parser.c": 46, "a.o": 55},
    "hyperfine.json": {"sleep 0.01": 0.012136785, "sleep 0.02": 0.02216441},
}


@pytest.mark.parametrize("name", REAL)
def test_real_output_is_read(name, folder):
    assert read(FIXTURES / "tools" / name)[0] == REAL[name]


def test_xml_is_read_in_its_declared_encoding(folder):
    text = '<?xml version="1.0" encoding="Shift_JIS"?><testsuite><testcase name="\u65cb" time="1"/></testsuite>'
    Path("r.xml").write_bytes(text.encode("shift_jis"))
    assert read(Path("r.xml")) == ({"\u65cb": 1}, "")


def test_names_match_in_any_unicode_form(folder):
    Path("t.csv").write_text("job,caf\u00e9,gpu1\nr\u00e9sum\u00e9,1,9\n")
    Path("pins.csv").write_text("job,machine\nre\u0301sume\u0301,\uff47\uff50\uff55\uff11\n")
    assert solved("t.csv", "--busy", "cafe\u0301=20", "--pin", "pins.csv")["machines"] == [
        {"name": "caf\u00e9", "load": 20, "jobs": 0},
        {"name": "gpu1", "load": 9, "jobs": 1},
    ]


def test_times_join_names_that_differ_only_in_unicode_form(folder):
    Path("t.csv").write_text("job,machine,time\n\u00e9,a,5\ne\u0301,b,1\n")
    assert solved("t.csv")["assignment"] == {"\u00e9": "b"}


def workbook(cell, after="", style='numFmtId="0"', code="", calculation="", slash="/"):
    """A read-me sheet, and one of job é with 60 on machine a and `cell` on b."""

    def row(*words):
        return "".join(f'<c t="inlineStr"><is><t>{word}</t></is></c>' for word in words)

    parts = {
        "xl/workbook.xml": f'<workbook><sheets><sheet name="r" id="r"/><sheet name="t" id="t"/></sheets>{calculation}'
        "</workbook>",
        "xl/_rels/workbook.xml.rels": '<R><R Id="r" Target="r.xml"/><R Id="t" Target="t.xml"/>'
        '<R Id="s" Type="/styles" Target="s.xml"/></R>',
        "xl/s.xml": f'<s><numFmts><numFmt numFmtId="164" formatCode="{code}"/></numFmts>'
        f"<cellXfs><xf/><xf {style}/></cellXfs></s>",
        "xl/r.xml": f"<w><sheetData><row>{row('Read me')}</row></sheetData></w>",
        "xl/t.xml": f"<w><sheetData><row>{row('job', 'a', 'b')}</row>"
        f"<row>{row('_x00E9_')}<c><v>60</v></c>{cell}</row></sheetData>{after}</w>",
    }
    with zipfile.ZipFile("book.xlsx", "w") as book:
        for name, content in parts.items():
            book.writestr(name.replace("/", slash), content)
    return "book.xlsx"


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ({"cell": "<c><v>7</v></c>", "slash": "\\"}, 7),
        ({"cell": '<c s="1"><v>0.5</v></c>', "style": 'numFmtId="32"'}, 43200),
        ({"cell": '<c s="1"><v>45000</v></c>', "style": 'numFmtId="56"'}, "date"),
        ({"cell": '<c s="1"><v>45000.5</v></c>', "style": 'numFmtId="164"', "code": "ddd h:mm"}, "date"),
        ({"cell": "<c><f>B2</f><v>0</v></c>", "calculation": '<calcPr fullCalcOnLoad="1"/>'}, "formula"),
        ({"cell": "<c><f>B2</f><v>8</v></c>", "calculation": '<calcPr fullCalcOnLoad="1"/>'}, 8),
        ({"cell": "", "after": '<mergeCells><mergeCell ref="B2:C2"/></mergeCells>'}, 60),
        ({"cell": "<c><v>7</v></c>", "after": '<cols><col min="3" max="3" hidden="1"/></cols>'}, "hidden"),
        ({"cell": '<c t="str"><v>1,250</v></c>'}, "--decimal"),
    ],
)
def test_workbook(parts, expected, folder):
    Path("pins.csv").write_text("job,machine\n\u00e9,b\n")
    arguments = (workbook(**parts), "--pin", "pins.csv")
    if isinstance(expected, str):
        assert expected in command("solve", *arguments, status=2).stderr
    else:
        assert solved(*arguments)["makespan"] == expected
