"""Runs a foreign build of the command beside the native one: compare.py NATIVE FOREIGN [ARGUMENT...]"""

import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"
NATIVE, FOREIGN = [os.path.abspath(sys.argv[1])], sys.argv[2:]


def run(program, *arguments):
    done = subprocess.run([*program, *map(str, arguments)], capture_output=True, timeout=600)
    assert done.returncode == 0, (arguments, done.stderr)
    return done.stdout


def same_shards(draw):
    names = [f"tests/test_{draw.randrange(60)}.py::test_é{at}" for at in range(900)]
    rows = [
        f"{name},{system},{draw.lognormvariate(slowness, 0.2) * size!r}"
        for name in names[50:]
        for size in [draw.lognormvariate(0, 1)]
        for slowness, system in enumerate(["linux", "mac", "windows"])
        if draw.random() < 0.5
    ]
    Path("größe.csv").write_text("job,machine,time\n" + "\n".join(rows), encoding="utf-8")
    Path("one.json").write_text(json.dumps({name: round(draw.lognormvariate(0, 1), 3) for name in names[50:]}))
    Path("list.txt").write_text("\n".join(names[:850]), encoding="utf-8")
    for options in (
        ["one.json", "--shard", "3/7"],
        ["one.json", "--shard", "5/12", "--group-by", "file"],
        ["one.json", "--speed", "a=1.7", "--speed", "b=1", "--count", 9, "--machine", "a#4"],
        ["größe.csv", "--estimate", "--count", 4, "--shard", "2/12"],
        ["größe.csv", "--estimate", "--count", 2, "--group-by", "file", "--machine", "mac#1"],
    ):
        ours, theirs = (run(program, "split", *options, "--job-list", "list.txt") for program in (NATIVE, FOREIGN))
        assert ours, options
        assert ours == theirs, options


def same_shards_under_rules(draw):
    rows = [
        f"t{draw.randrange(25)}.py::{at},{time!r},{time * draw.uniform(1, 2)!r},{draw.randrange(1, 30)},r{at // 3}"
        for at in range(150)
        for time in [draw.lognormvariate(0, 1)]
    ]
    Path("ruled.csv").write_text("job,a,b,mem,replica\n" + "\n".join(rows), encoding="utf-8")
    rules = ["ruled.csv", "--count", 5, "--shard", "2/10", "--capacity", "mem=260", "--apart", "replica"]
    for options in (rules, [*rules, "--setup-by", "file", "--setup-times", 0.7]):
        ours, theirs = (run(program, "split", *options) for program in (NATIVE, FOREIGN))
        assert ours, options
        assert ours == theirs, options


def same_balance():
    """The program balance_answers is built beside each command."""
    ours, theirs = (run([*rest, Path(path).with_stem("balance_answers")]).split() for *rest, path in (NATIVE, FOREIGN))
    assert ours
    assert ours == theirs


def same_optimum(*arguments):
    optimum = json.loads(run(NATIVE, "solve", *arguments, "--gap", 0, "--json"))
    run(FOREIGN, "solve", *arguments, "--gap", 0, "--time-limit", 300, "-o", "plän.json", "--proof", "proof.json")
    theirs = json.loads(Path("plän.json").read_text(encoding="utf-8"))
    assert (theirs["status"], theirs["makespan"]) == ("optimal", optimum["makespan"]), arguments
    run(NATIVE, "check", arguments[0], "plän.json", *arguments[1:], "--proof", "proof.json")


def main():
    same_balance()
    for seed in range(2):
        same_shards(random.Random(seed))
        same_shards_under_rules(random.Random(seed))
    for family in ("uniform", "job-correlated", "machine-correlated"):
        Path("day.csv").write_bytes(run(FOREIGN, "generate", family, "--jobs", 60, "--machines", 9))
        assert Path("day.csv").read_bytes() == run(NATIVE, "generate", family, "--jobs", 60, "--machines", 9)
        same_optimum("day.csv")
    same_optimum(shutil.copy(FIXTURES / "libreoffice.xlsx", "."), "--count", 2)
    if "qemu-aarch64" in FOREIGN:  # Debian's cross libraries lack iconv's converters.
        return
    for encoding, name in (("utf-16", "試😀"), ("utf-32", "試😀"), ("cp932", "試験"), ("windows-1251", "тест")):
        Path("text.csv").write_bytes(f"job,a,b\n{name},1,2\nx,3,1.5\n".encode(encoding))
        same_optimum("text.csv", "--encoding", encoding)


with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    main()
