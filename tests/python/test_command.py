import json
import os
import pty
import resource
import signal
import subprocess
import zipfile

import pytest
from conftest import FIXTURES, PROGRAM, SMALL, command, solved


def test_result_json_is_as_promised(folder):
    (folder / "p.csv").write_text("job,machine\nbuild,big\ntest,small\ngone,big\n")
    done = command("solve", "times.csv", "--prediction", "p.csv", "--json")
    result = json.loads(done.stdout)
    assert result.pop("seconds") >= 0
    for engine in result.pop("engines"):
        assert list(engine) == ["name", "seconds", "work", "improved_schedule", "improved_bound"]
    assert result == {
        "format": "loadstone-result/1",
        "algorithm": "auto",
        "status": "optimal",
        "stop_reason": "optimal",
        "makespan": 7,
        "lower_bound": 7,
        "gap": 0,
        "pinned": 0,
        "max_moves": None,
        "estimated": 0,
        "assignment": {"build": "big", "lint": "small", "test": "small"},
        "machines": [{"name": "big", "load": 7, "jobs": 1}, {"name": "small", "load": 6, "jobs": 2}],
        "prediction": {"given": 3, "ignored": 1, "kept": 2, "moved": 0, "guarantee_holds": True},
        "moves": [],
    }
    assert "1 of 3 entries ignored" in done.stderr


def test_verbose_ends_with_the_engines(folder):
    done = command("solve", "times.csv", "--json", "-v")
    heading, *rows = done.stderr.split("\n\n")[-1].splitlines()
    assert heading.split() == ["engine", "seconds", "work", "schedules", "bounds"]
    assert [row.rsplit(maxsplit=4)[0] for row in rows] == [each["name"] for each in json.loads(done.stdout)["engines"]]


def test_summary_says_what_was_read_and_what_moved(folder):
    (folder / "p.csv").write_text("job,machine\nbuild,small\n")
    summary = command("solve", "-", "--prediction", "p.csv", input=SMALL).stdout
    for text in ("3 jobs, 2 machines, 0 pairs", "Makespan     7", "Lower bound  7", "█", "build: small -> big"):
        assert text in summary


def test_outputs_check_and_read_back(folder):
    fleet = ("--count", "small=2", "--busy", "big=0:00:03")
    command("solve", *fleet, "times.csv", "-o", "s.csv", "--output", "s.json", "-q")
    assert (folder / "s.csv").read_text().startswith("job,machine,start,end\nbuild,big,3,10\n")
    for schedule in ("s.csv", "s.json"):
        assert json.loads(command("check", "times.csv", schedule, *fleet, "--json").stdout)["makespan"] == 10
        assert solved("times.csv", *fleet, "--prediction", schedule, "-o", schedule)["prediction"]["kept"] == 3
    assert "the --count of 'small' is 1" in command("check", "times.csv", "s.csv", status=1).stdout


def test_pins_and_the_cap_on_moves(folder):
    (folder / "pin.csv").write_text("job,machine\nbuild,small\n")
    (folder / "p.csv").write_text("job,machine\nbuild,big\nlint,big\ntest,big\n")
    assert solved("times.csv", "--pin", "pin.csv")["makespan"] == 12
    capped = solved("times.csv", "--prediction", "p.csv", "--max-moves", 1)
    assert (capped["makespan"], capped["moves"]) == (9, [{"job": "test", "from": "big", "to": "small"}])
    refused = command("solve", "times.csv", "--prediction", "p.csv", "--pin", "pin.csv", "--max-moves", 0, status=2)
    assert "pins move 1" in refused.stderr


def test_bound_and_errors(folder):
    bound = json.loads(command("bound", "times.csv", "--json").stdout)
    assert (bound["lp"], bound["lower_bound"]) == (pytest.approx(126 / 19), 7)
    (folder / "p.csv").write_text("job,machine\nlint,big\n")
    command("solve", "times.csv", "-o", "s.csv")
    errors = json.loads(
        command("errors", "times.csv", "--prediction", "p.csv", "--reference", "s.csv", "--json").stdout
    )
    expected = {"missed": 2, "false_negative": 7, "false_negative_after_budget": 5, "false_positive": 2}
    assert errors.items() >= (expected | {"edit_error": 7, "edit_distance": 3, "bound": 14, "edit_bound": 14}).items()


def test_reading_flags(folder):
    assert solved("-", "--transpose", input="machine,a,b\nbig,1,2\n")["makespan"] == 3
    assert solved("-", "--shape", "2x2", input="1\n9\n9\n2\n")["makespan"] == 2
    assert solved("-", "--format", "matrix", input="0,1,2\n5,5,5\n")["assignment"].keys() == {"J1", "J2"}
    assert solved("-", "--decimal", "comma", input="job;a\nx;1,234\n")["makespan"] == 1.234
    assert solved(FIXTURES / "libreoffice.xlsx", "--sheet", 1)["assignment"] == solved("times.csv")["assignment"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve"], "TIMES"),
        (["solve", "nothing.csv"], "nothing.csv"),
        (["solve", "times.csv", "nowhere"], "nowhere"),
        (["solve", "times.csv", "--algorithm", "best"], "guided-edit"),
        (["solve", "times.csv", "--time-limit", "-1"], "0 or more"),
        (["solve", "times.csv", "--gap", "nan"], "gap"),
        (["solve", "times.csv", "--work-limit", "-5"], "--work-limit"),
        (["solve", "times.csv", "--threads", "0"], "threads"),
        (["solve", "times.csv", "--count", "0"], "at least 1"),
        (["solve", "times.csv", "--busy", "big"], "NAME=TIME"),
        (["solve", "times.csv", "--max-moves", "1"], "prediction"),
        (["solve", "times.csv", "-o", "missing/s.csv"], "does not exist"),
        (["solve", "times.csv", "-o", "./times.csv"], "overwrite"),
        (["solve", "times.csv", "-o", "s.txt"], ".html"),
        (["generate", "uniform", "--jobs", "1", "--machines", "1", "--min", "5", "--max", "4"], "min"),
    ],
)
def test_bad_usage_exits_2_and_names_the_cause(folder, arguments, cause):
    done = command(*arguments, status=2)
    assert cause in done.stderr
    assert not done.stdout
    assert (folder / "times.csv").read_text() == SMALL


def test_limits_say_why_they_stopped(hard):
    assert solved(hard, "--time-limit", 0.05)["stop_reason"] == "time_limit"
    assert solved(hard, "--gap", 0.2)["stop_reason"] == "gap"
    assert solved(hard, "--algorithm", "guided", "--budget", 0, "--epsilon", 0.5)["stop_reason"] == "completed"
    runs = [solved(hard, "--work-limit", 3_000_000, "--threads", 2, "--seed", seed) for seed in (1, 1, 2)]
    assert runs[0]["stop_reason"] == "work_limit"
    assert runs[0]["assignment"] == runs[1]["assignment"] != runs[2]["assignment"]


@pytest.mark.parametrize("algorithm", ["auto", "guided", "guided-edit", "lst-ptas", "mordechai"])
def test_ctrl_c_prints_and_writes_the_best_so_far(hard, algorithm):
    arguments = ["solve", hard, "--algorithm", algorithm, "--budget", "3", "--json", "-v", "-o", "s.csv"]
    with subprocess.Popen([PROGRAM, *arguments], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert "makespan" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        output, _ = process.communicate(timeout=60)
    assert process.returncode == 130
    assert json.loads(output)["stop_reason"] == "interrupted"
    command("check", hard, "s.csv")


@pytest.mark.parametrize(("flags", "shown"), [([], True), (["-q"], False)])
def test_a_terminal_gets_a_live_line(hard, flags, shown):
    reader, terminal = pty.openpty()
    subprocess.run(
        [PROGRAM, "solve", hard, "--time-limit", "1", *flags], stdout=subprocess.DEVNULL, stderr=terminal, check=True
    )
    os.write(terminal, b"end")
    assert (b"gap" in os.read(reader, 4096)) == shown


def test_a_full_disk_keeps_the_old_file_and_prints_the_result(folder):
    (folder / "s.csv").write_text("old")
    done = command(
        "solve",
        "times.csv",
        "-o",
        "s.csv",
        status=3,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9, 9)),
    )
    assert "s.csv" in done.stderr
    assert "build,big,0,7" in done.stdout
    assert (folder / "s.csv").read_text() == "old"
    assert sorted(path.name for path in folder.iterdir()) == ["s.csv", "times.csv"]


def test_a_closed_pipe_is_quiet():
    line = f"'{PROGRAM}' generate uniform --jobs 20000 --machines 5 | '{PROGRAM}' solve - --gap 0.1 --json | head -1"
    done = subprocess.run(["bash", "-o", "pipefail", "-c", line], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "{\n", "")


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))


def test_limits_hold_under_a_cap_on_memory(folder):
    assert "too short" in command("solve", "-", input="50000 50000\n", status=2, preexec_fn=cap_memory).stderr
    with (
        zipfile.ZipFile("bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as bomb,
        bomb.open("xl/workbook.xml", "w") as part,
    ):
        for _ in range(101):
            part.write(bytes(10**7))
    assert "unpacks past the limit" in command("solve", "bomb.xlsx", status=2, preexec_fn=cap_memory).stderr
    large = ("generate", "uniform", "--jobs", 10**6, "--machines", 1000)
    assert "out of memory" in command(*large, status=3, preexec_fn=cap_memory).stderr


def test_p_cmax_files_bring_their_own_count(folder):
    (folder / "p.txt").write_text("c a comment\np p_cmax 4 2\n4 4\n4 2 0\n")
    assert solved("p.txt")["makespan"] == 8
    assert solved("p.txt", "--count", 4, "--format", "pcmax")["makespan"] == 4
    assert solved("p.txt", "--count", "M1=1")["makespan"] == 14
    for text, cause in {
        "3 2\n4 4 0": "line 2: expected 3 times",
        "1 2\n4 4 0": "line 2: expected 1 time",
        "1 2\n-4 0": "line 2",
        "1 0\n4 0": "at least one machine",
        "x": "JOBS MACHINES",
    }.items():
        assert cause in command("solve", "-", input=f"p p_cmax {text}\n", status=2).stderr
    assert "pcmax" in command("solve", "--help").stdout
