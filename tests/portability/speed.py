"""Fails if another build of the command needs over 10% more user time for the same work: speed.py NORMAL OTHER"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

NORMAL, OTHER = sys.argv[1:]
WORK = 500_000_000
REPEATS = 3


def user_seconds(*command):
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    subprocess.run(list(map(str, command)), check=True, stdout=subprocess.DEVNULL)
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before


def best_times(table, threads):
    """The builds take turns, so that a busy machine slows both alike."""
    job = ["solve", table, "--gap", 0, "--work-limit", WORK, "--threads", threads]
    runs = [[user_seconds(program, *job) for program in (NORMAL, OTHER)] for _ in range(REPEATS)]
    return [min(times) for times in zip(*runs, strict=True)]


def main(table):
    normal_total = other_total = 0
    for family, threads in (("job-correlated", 1), ("machine-correlated", 2), ("job-correlated", 4)):
        table.write_bytes(subprocess.check_output([NORMAL, "generate", family, "--jobs", "500", "--machines", "40"]))
        normal, other = best_times(table, threads)
        print(f"{family}, --threads {threads}: {other:.2f} s against {normal:.2f} s")
        normal_total += normal
        other_total += other
    print(f"In all, {other_total / normal_total:.3f} times the normal build's time")
    if other_total > 1.1 * normal_total:
        sys.exit("That is too slow.")


with tempfile.TemporaryDirectory() as folder:
    main(Path(folder) / "times.csv")
