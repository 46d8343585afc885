"""Logs: a row a run, with a time among ids, dates, statuses and counts."""

import csv
import json
import re
import shlex
import subprocess
import zipfile
from pathlib import Path

import pytest
from conftest import FIXTURES, PROGRAM, command, solved

DAY = "2024-02-29T"
SACCT = "JobID|JobName|Partition|Elapsed|State\n"
BY_NAME = "--job-column JobName --machine-column Partition"


def read(content, options=""):
    """Each job's time on one machine, and the warnings."""
    Path("log").write_bytes(content if isinstance(content, bytes) else content.encode())
    done = command("solve", "log", "--count", 1, *shlex.split(options), "-o", "plan.csv")
    rows = list(csv.reader(Path("plan.csv").read_text().splitlines()))[1:]
    assert len({machine for _, machine, _, _ in rows}) == 1
    return {job: pytest.approx(float(end) - float(start)) for job, _, start, end in rows}, done.stderr


# Each is the jobs a, of 90, and b, of 5.
PLAIN = {
    "dates": f"name,started_at,finished_at\na,{DAY}23:59:00Z,2024-03-01T00:00:30Z\nb,{DAY}10:00:00Z,{DAY}10:00:05Z\n",
    "zones": f"task,Begin,End\na,{DAY}10:00:00+01:00,{DAY}09:01:30Z\nb,{DAY}10:00:00.5-0330,{DAY}13:30:05.5 UTC\n",
    "epoch seconds": "step;start;stop\na;1700000000,1;1700000090,1\nb;1700000001;1700000006\n",
    "epoch ms": "endTime,name,startTime\n1700000090000,a,1700000000000\n1700000005000,b,1700000000000\n",
    "epoch ns": "span,start_ns,end_ns\na,1700000000000000001,1700000090000000001\n"
    "b,1700000000000000000,1700000005000000000\n",
    "slashes": "job,start,end\na,1/31/2024 11:59:00 PM,2/1/2024 12:00:30 AM\nb,01/02/2024 10:00,01/02/2024 10:00:05\n",
    "month names": "job;start;end\na;Wed Jan 31 23:59:00 2024;Thu Feb  1 00:00:30 UTC 2024\n"
    "b;Mon, 01 Jan 2024 10:00:00 GMT;01.01.2024 10:00:05\n",
    "no header": "a,passed,90\nb,passed,5\n",
    "a flag and a size": "timeStamp,elapsed,label,success,bytes\n1700000000000,90,a,true,7\n1700000000100,5,b,true,7\n",
    "offsets": "job,start,end\na,0,90\nb,90,95\n",
    "clocks": "job,start,end\na,09:00:00,09:01:30\nb,10:00:00,10:00:05\n",
    "the run's own span": "job,queue_start,queue_end,start,end\na,0,1,1,91\nb,0,2,2,7\n",
    "a duration beats a span": "job,start,end,duration\na,0,100,90\nb,0,10,5\n",
    "ids": "build_id,stage,durationMs\n8812,a,90\n8813,b,5\n",
    "a stamp headed time": "time,query,elapsed\n1700000000,a,90\n1700000100,b,5\n",
    "a qualified time": "test,exit_code,build_time\na,0,90\nb,0,5\n",
    "the telling name": "state,pool,sha,target,secs\ndone,x,9f,a,90\ndone,x,8e,b,5\n",
    "json": '[{"status": "ok", "thread_id": "T-1", "execution_time": 90, "unique_id": "a"},'
    '{"status": "ok", "thread_id": "T-2", "execution_time": 5, "unique_id": "b"}]',
    "a wall time": "Job_Name,Exit_status,used.walltime\na,0,00:01:30\nb,0,00:00:05\n",
    "a bar in a name": "JobID|JobName|Elapsed|Reason\na|x|y|01:30|\nb|z|00:05|\n",
}


@pytest.mark.parametrize("case", PLAIN)
def test_the_time_and_the_name_are_found(folder, case):
    assert read(PLAIN[case]) == ({"a": 90, "b": 5}, "")


@pytest.mark.parametrize(
    ("content", "options", "times", "warning"),
    [
        ("test,status,time\na,passed,9\na,skipped,0\na,failed,1\n", "--repeats latest", {"a": 9}, ""),
        ("test,exit_code,time\na,0,9\na,137,1\n", "--repeats mean", {"a": 9}, ""),
        ("task,cached,time\na,false,9\na,true,0.1\nb,true,0\n", "--repeats latest", {"a": 9, "b": 0}, "cached"),
        ("task,cache,time\na,MISS,9\nb,HIT,0.1\n", "", {"a": 9, "b": 0.1}, "cached in every run (first: 'b')"),
        ("task,state,success,time\na,done,1,9\na,done,0,1\n", "--repeats mean", {"a": 9}, ""),
        ('[{"name": "a", "status": "ok", "cache": {"status": "HIT"}, "time": 1}]', "", {"a": 1}, "cached"),
        ('[{"name": "a", "status": "ended", "exit_code": 2, "time": 1}]', "", {"a": 1}, "failed"),
        ("id,parent_id,name,time\n1,,a,9\n2,1,b,8\n", "", {"a": 9, "b": 8}, "line 2: this row is the 'parent_id'"),
        ("test,time,unit\na,9,s\nb,800,ms\n", "--time-column time", {"a": 9, "b": 800}, "one unit"),
        ("test,result,time\na,passed,9\nb,skipped,0\n", "", {"a": 9, "b": 0}, "skipped"),
        ("job,state,start,end\na,done,1,10\nb,running,4,\n", "", {"a": 9, "b": 0}, "no time"),
        ("dag_id,task,host,state,time\nx,a,u,done,9\ny,a,v,done,2\n", "", {"x::a": 9, "y::a": 2}, "joined"),
        ("nodeid,outcome,duration\nt.py::a,passed,9\n", "", {"t.py::a": 9}, ""),
        ("query_id,user,start,end\n7,u,1,10\n8,u,1,3\n", "", {"7": 9, "8": 2}, ""),
        ("job,t\na,1700000000\nb,1700000040\n", "", {"a": 1700000000, "b": 1700000040}, "moments"),
        ("job,start,end\na,45322.5,45322.75\n", "", {"a": 0.25}, "days"),
        ("SEQ,JOBRUNTIME,COMMAND\n1,9,a\n", "", {"a": 9}, ""),
        ("3;a;ok;0,75\n4;b;ok;3,0\n", "--job-column 2 --time-column 4", {"a": 0.75, "b": 3}, ""),
        ("job,time\nxe,2h".encode("cp1258"), "--encoding windows-1258", {"xe": 7200}, ""),
        *[
            ("job,time\n旋盤,2\n".encode(f"utf-{bits}-{order}"), f"--encoding utf-{bits}", {"旋盤": 2}, "")
            for bits in (16, 32)
            for order in ("be", "le")
        ],
        (SACCT + "7_1|a|p|01:00|COMPLETED\n7_2|a|p|00:30|COMPLETED\n", BY_NAME, {"a": 90}, ""),
        (SACCT + "7|a|p|01:00|COMPLETED\n8|a|p|00:02|FAILED\n", BY_NAME, {"a": 60}, ""),
        ("Cluster|JobID|Elapsed\nx.y|1|00:09\nx.y|1.0|00:08\nz|1|00:02\n", "", {"x.y::1": 9, "z::1": 2}, ""),
        ("JobID|Elapsed|AllocTRES\n1|00:09|gres/gpu=1\n2|00:02|gres/gpu:t4=2\n", "", {"1": 9, "2": 2}, "'2'"),
    ],
)
def test_runs_are_told_apart_and_weighed(folder, content, options, times, warning):
    found, warnings = read(content, options)
    assert found == times
    assert warning in warnings if warning else not warnings


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("name,databaseId\na,30000000101\nb,30000000245\n", "", "'databaseId' does not seem"),
        ("name,created\na,1700000000\nb,1700000245\n", "", "'created' does not seem"),
        ("name,status\na,200\nb,404\n", "", "'status' does not seem"),
        ("job,start,end\na,1/2/2024 1:00,1/2/2024 2:00\nb,1/2/2024 23:00,1/3/2024 1:00\n", "", "line 3"),
        ("job,start,end\na,1,2\nb,5,3\n", "", "line 3: the end '3' is before"),
        (f"job,start,end\na,{DAY}10:00,{DAY}11:00\nb,{DAY}10:00,soon\n", "", "line 3"),
        ("JobID JobName Elapsed\n----- ------- -------\n1     train_+   00:01\n", "--job-column JobName", "train_+"),
    ],
)
def test_what_is_no_time_is_refused_without_offering_it(folder, content, options, cause):
    Path("log").write_text(content)
    message = command("solve", "log", "--count", 1, *options.split(), status=2).stderr
    assert cause in message
    assert not re.search(r"--time-column \w", message)


@pytest.mark.parametrize(
    ("content", "makespan"),
    [
        ("job,k80,v100,gpus\na,900,300,1\nb,500,600,4\n", 500),
        ("job,k80,v100,cards\na,9000,3000,1\nb,5000,6000,4\nc,2000,1000,2\n", 5000),
        ("job,A,ticket,B\na,9,70012345,3\nb,5,70019999,6\nc,2,70000001,1\n", 5),
        ("job,gpu,seconds\na,1,9\nb,4,5\n", 14),
        ("Benchmark,Threads,Score,Unit\na,1,9,ms/op\nb,1,5,ms/op\n", 14),
        ('[{"benchmark": "a", "threads": 1, "forks": 5, "m": {"score": 0.5, "scoreUnit": "ops/s"}}]', 2),
        ("job,A,B,id\na,9,3,1\nb,5,6,2\n", 5),
        ("PO,A\n4001,5\n1002,6\n9003,2\n", 13),
        ("job,year,A,B\na,1,9,3\nb,2,5,6\n", 5),
        ("job,A,B,run_id\na,9,3,1\nb,5,6,2\n", 5),
        ("job,A,B,submitted\na,9,3,1700000000\nb,5,6,1700000009\n", 5),
        ("job,start,end,shots\na,1,10,1\nb,2,7,1\n", 14),
        ("job,status,duration,shots\na,ok,9,1\nb,ok,5,1\n", 14),
        ("job,host,start,end\na,u,1,10\nb,v,2,7\n", 14),
        ("test,status,run at,time\na,failed,2024-01-01,1\na,passed,2024-01-02,9\n", 9),
        (f"JobID|State|Start|End\n1|COMPLETED|{DAY}10:00:00|{DAY}10:00:09\n", 9),
    ],
)
def test_following_the_first_hint_gives_the_right_answer(folder, content, makespan):
    Path("log").write_text(content)
    message = subprocess.run([PROGRAM, "bound", "log"], capture_output=True, text=True).stderr
    hint = re.search(r"give ((?:--rates |--[a-z-]+ [\w.]+ ?)+)", message.replace("MACHINES", "1"))
    assert hint, message
    assert command("bound", "log", *hint[1].split()).stderr == ""
    assert solved("log", *hint[1].split(), "--gap", 0)["makespan"] == makespan


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("Cluster|JobID|Elapsed\nSCOPE|7|00:09\n", "7"),
        ('[{"name": "t", "class": "SCOPE", "status": "ok", "duration": 9}]', "t"),
    ],
)
def test_a_name_stays_bare_unless_another_file_has_it_in_another_scope(folder, content, name):
    for file, scope in enumerate("xxy"):
        Path(str(file)).write_text(content.replace("SCOPE", scope))
    assert list(solved(0, 1, "--count", 1)["assignment"]) == [name]
    assert set(solved(0, 1, 2, "--count", 1)["assignment"]) == {name, f"y::{name}"}


@pytest.mark.parametrize(
    ("keys", "rows", "names"),
    [("name file", "xa ya", ["x", "y"]), ("file name", "ax by", ["a", "b"]), ("file name", "ax ay", ["a::x", "a::y"])],
)
def test_flat_records_are_named_as_a_tables_rows_are(folder, keys, rows, names):
    records = [dict(zip(keys.split(), row, strict=True), status="ok", duration=1) for row in rows.split()]
    assert list(read(json.dumps(records))[0]) == names


@pytest.mark.parametrize(
    ("name", "times"),
    [
        ("parallel-joblog.txt", {"sleep 0.1": 0.111, "sleep 0.3": 0.293, "sleep 0.2; exit 3": 0.214}),
        (
            "rspec-examples.txt",
            {f"./spec/a_spec.rb[1:{at}]": time for at, time in enumerate([0.20065, 0.14099, 0.00002, 0], 1)},
        ),
        ("snakemake.tsv", {"one": 0.61}),
        ("hyperfine.csv", {"sleep 0.05": 0.064680297, "sleep 0.1": 0.1038557215}),
    ],
)
def test_real_tools(folder, name, times):
    assert read((FIXTURES / "tools" / name).read_bytes())[0] == times


@pytest.mark.parametrize(
    ("cell", "warning"),
    [("<c><f>3*60</f><v>0</v></c>", "formula"), ('<c s="1"><v>0.0010416666666</v></c>', "days")],
)
def test_a_workbook_warns_of_what_its_writer_left_undone(folder, cell, warning):
    rows = [("job", '<c t="str"><v>time</v></c>'), ("a", "<c><f>2*60</f><v>120</v></c>"), ("b", cell)]
    sheet = "".join(f'<row><c t="str"><v>{name}</v></c>{time}</row>' for name, time in rows)
    with zipfile.ZipFile("t.xlsx", "w") as book:
        book.writestr(
            "xl/workbook.xml",
            '<workbook><sheets><sheet name="s" id="1"/></sheets><calcPr fullCalcOnLoad="1"/></workbook>',
        )
        book.writestr(
            "xl/_rels/workbook.xml.rels",
            '<R><R Id="1" Target="sheet.xml"/><R Id="2" Type="/styles" Target="styles.xml"/></R>',
        )
        book.writestr("xl/styles.xml", '<s><cellXfs><xf numFmtId="0"/><xf numFmtId="1"/></cellXfs></s>')
        book.writestr("xl/sheet.xml", f"<worksheet><sheetData>{sheet}</sheetData></worksheet>")
    assert warning in command("solve", "t.xlsx", "--count", 1).stderr
