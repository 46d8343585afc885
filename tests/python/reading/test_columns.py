"""Saying what a table's columns are, the guesses made without that, and times in several files."""

import random
import re
import shlex

import pytest
from conftest import command, solved

import loadstone

HISTORY = "run,test,os,seconds\n1,a,x,8\n2,a,x,2\n3,a,x,11\n4,a,x,3\n5,a,x,\n"
STATISTICS = "command,mean,stddev,min,max\nzip,6,1,5,9\ntar,4,1,3,5\n"
PARTS = "file,case,duration\np,t,3\np,u,4\nq,t,5\n"


def write(folder, text, name="t.csv"):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text)
    return name


def reading(*arguments):
    """The makespan, the jobs and the machines."""
    result = solved(*arguments, "--gap", 0)
    return result["makespan"], " ".join(result["assignment"]), " ".join(one["name"] for one in result["machines"])


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (STATISTICS, "--time-column max", (14, "zip tar", "max")),
        (STATISTICS, "--time-column 5 --time-column MEAN", (6, "zip tar", "max mean")),
        (PARTS, "--job-column case --job-column file", (12, "t::p u::p t::q", "duration")),
        (PARTS, "--job-column file --repeats sum --count 2", (7, "p q", "duration#1 duration#2")),
        ("a,b,c,d\nx,p,1,4\nx,p,2,3\n", "--machine-column b --machine-column c --time-column d", (3, "x", "p::1 p::2")),
        ("Monday\n\nwhat,Took (s),why\nx,4,late\n", "--time-column took", (4, "x", "Took (s)")),
        ("x,ok,4\ny,ok,5\n", "--job-column 1 --time-column 3", (9, "x y", "M1")),
        *[
            (HISTORY, f"--machine-column os --time-column seconds --repeats {how}", (time, "a", "x"))
            for how, time in [("latest", 3), ("mean", 6), ("median", 5.5), ("max", 11), ("sum", 24)]
        ],
        ("job,A\nx,0.1\nx,0.2\n", "--repeats sum", (0.3, "x", "A")),
        ("job,A,B\nx,0.0,5\ny,2,-1\nz,no,1\n", "--cannot-run 0 --cannot-run -1 --cannot-run No", (6, "x y z", "A B")),
        ("job,n,A,B\nx,60,2,0\ny,10,5,1\n", "--rates --size-column n", (30, "x y", "A B")),
        ("job,gpu,throughput\nx,A,4\nx,B,2\n", "--rates", (0.25, "x", "A B")),
        ('{"x": {"A": 4, "B": 1}}', "--time-column A", (4, "x", "A")),
        ("[[4, 2], [0, 8]]", "--rates", (0.25, "J1 J2", "M1 M2")),
        ("job,P,Host\nx,3,9\ny,4,2\n", "", (3, "x y", "P Host")),
        ("job,M1 Max,high memory,Ram\nx,3,9,8\n", "", (3, "x", "M1 Max high memory Ram")),
        ("job,P2,P50,P90\nx,3,9,8\n", "", (3, "x", "P2 P50 P90")),
        ("part,A,B\n,[h],[h]\nx,3,9\ny,4,2\n", "", (3, "x y", "A B")),
        ("job,A,B\n,-,-\nx,3,9\n", "", (3, "x", "A B")),
        (",East,,West,\njob,A,B,A,B\nx,3,9,4,5\n", "", (3, "x", "East::A East::B West::A West::B")),
        ("job,East,\n,A,B\nx,3,9\n", "", (3, "x", "A B")),
        ("```\n| job | A | B |\n|:--|--:|--:|\n| x | 3 | - |\n```\n", "", (3, "x", "A B")),
        ('{"x": 1, "sum": 5}', "--count 2", (5, "x sum", "M1#1 M1#2")),
    ],
)
def test_tables_are_read_without_a_warning(folder, text, options, expected):
    arguments = [write(folder, text), *options.split()]
    assert reading(*arguments) == expected
    assert command("bound", *arguments).stderr == ""


@pytest.mark.parametrize(
    ("text", "options", "status", "advice", "makespan"),
    [
        (STATISTICS, "--count 2", 0, "--time-column mean", 6),
        ("rule\ts\tmax_rss\tcpu_time\nx\t5\t90\t4\n", "", 0, "--time-column s", 5),
        ('{"x": {"avgTime": 7, "runCount": 2}}', "", 0, "--time-column avgTime", 7),
        ("job,big one,B,memory\nx,4,5,1\n", "", 2, "--time-column 'big one' --time-column B", 4),
        ("job,throughput\nx,4\n", "", 2, "--rates --time-column throughput", 0.25),
        (PARTS, "--count 2", 0, "--job-column file --job-column case", 7),
        ("job,machine,time\nx,A,1\nx,A,2\n", "", 2, "--repeats latest", 2),
        ("job,A,B\nx,0,5\ny,6,0\n", "", 0, "--cannot-run 0", 6),
        ("job,A,B\nx,-1,5\n", "", 2, "--cannot-run -1", 5),
        ("machine,task 1,task 2\nA,1,9\nB,5,2\n", "", 0, "--transpose", 2),
        ("5,4,3\n", "--count 2", 0, "--transpose", 7),
        ("2\n3\n5\n4\n3\n", "--count 2", 0, "--format matrix", 9),
        ("test,worker,time\na,u,4\nb,u,4\nc,u,1\nd,v,1\n", "--count 2", 0, "--format wide --time-column time", 5),
    ],
)
def test_a_doubt_names_the_options_that_settle_it(folder, text, options, status, advice, makespan):
    arguments = [write(folder, text), *options.split()]
    assert advice in command("bound", *arguments, status=status).stderr
    arguments += shlex.split(advice)
    assert reading(*arguments)[0] == makespan
    assert command("bound", *arguments).stderr == ""


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("Test results of last week\n", "--count 2", "t.csv"),
        ('{"x": 1, "y": 2}', "--format wide", "JSON"),
        (STATISTICS, "--time-column maen", "did you mean 'mean'"),
        (STATISTICS, "--time-column 6", "1 to 5"),
        (STATISTICS, "--time-column max --job-column max", "twice"),
        (STATISTICS, "--repeats often", "median"),
        (STATISTICS, "--size-column min", "--rates"),
        (STATISTICS, "--encoding runes", "runes"),
        ("job,A,B\n,(s),(min)\nx,1,2\n", "", "different units"),
    ],
)
def test_refusals_name_the_cause(folder, text, options, words):
    assert words in command("solve", write(folder, text), *options.split(), status=2).stderr


@pytest.mark.parametrize(("encoding", "name"), [("shift_jis", "工場"), ("gbk", "车床"), ("windows-1251", "Станок")])
def test_other_encodings(folder, encoding, name):
    (folder / "t.csv").write_bytes(f"job,{name}\nx,4\n".encode(encoding))
    assert reading("t.csv", "--encoding", encoding) == (4, "x", name)


def test_several_files_and_folders(folder):
    write(folder, "test,seconds\na,1\nb,6\n", "old/run9.csv")
    write(folder, '{"a": 5}', "old/run10.json")
    write(folder, "notes", "old/.hidden")
    write(folder, "test,seconds\na,2\nb,9\n", "day=2.csv")
    assert reading("old") == (11, "a b", "seconds")
    assert reading("old", "day=2.csv", "--repeats", "median")[0] == 2 + 7.5
    machines = ["slow=old", "fast=day=2.csv"]
    assert reading(*machines, "-o", "plan.csv") == (6, "a b", "slow fast")
    assert "Makespan 6" in command("check", *machines, "plan.csv").stdout
    assert re.search("^From .*3 files.*'test'", command("bound", *machines).stdout, re.MULTILINE)
    assert "--time-column" in command("solve", "one=times.csv", status=2).stderr
    command("solve", *machines, "-o", "old/run9.csv", status=2)


@pytest.mark.parametrize(("separator", "mark", "end"), [(",", ".", "\n"), (";", ",", "\r\n"), ("\t", ".", "\n")])
def test_large_tables_read_as_small_ones_do(folder, separator, mark, end):
    draw = random.Random(1)
    kinds = ["{:.0f}", "{:.2f}", "{:.7f}", "{!r}", "{:.3e}", "", "NA"]

    def row(job):
        cells = [kind.format(10 ** draw.uniform(-2, 8)) for kind in ["{:.1f}", *draw.choices(kinds, k=19)]]
        return separator.join([f'"job {job}"', *cells]).replace(".", mark)

    text = end.join([separator.join(["job", *(f"m{at}" for at in range(20))]), *map(row, range(8000))]) + end

    def outcome(text, *options):
        result = solved(write(folder, text), "--time-limit", 0, *options)
        return result["machines"], result["assignment"]

    # A comment sends the whole table to the general reader.
    assert outcome(text) == outcome(text, "--threads", 1) == outcome(text + "# end" + end)
    for fault in [row(7), row(8000) + separator + "1", row(8000) + "?"]:
        assert "line 8002" in command("solve", write(folder, text + fault), status=2).stderr


def test_large_tables_keep_every_digit(folder):
    draw = random.Random(2)

    def number():
        whole, fraction = ("".join(draw.choices("0123456789", k=draw.randint(1, most))) for most in (9, 20))
        return draw.choice([whole, f"{whole}.", f"{whole}.{fraction}", f"{whole[:2]}.{fraction[:3]}"])

    rows = [["1", *(number() for _ in range(9))] for _ in range(3000)]
    lines = [",".join(["job", *"abcdefghik"]), *(",".join([f'"j,{at}"', *row]) for at, row in enumerate(rows))]
    instance = loadstone.Instance(folder / write(folder, "\n".join(lines)))
    assert instance.jobs[-1] == "j,2999"
    assert [[instance.time(job, at) for at in range(10)] for job in range(3000)] == [
        list(map(float, row)) for row in rows
    ]
    for fault in ["1.2.3", "1.2345678.9", "12345:678", "1.23456789x12"]:
        text = "\n".join([*lines, ",".join(["last", *"123456789", fault])])
        assert "line 3002" in command("solve", write(folder, text), status=2).stderr
