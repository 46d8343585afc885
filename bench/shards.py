"""The pytest plugin beside pytest-split and splitting by file, with real pytest.

All learn from one run of the whole suite. Shards then run one at a time, and the methods take turns. No bytecode
is kept, so each run compiles the test files that it imports, as in a fresh checkout.
"""

import argparse
import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from random import Random
from typing import NamedTuple

FIXTURE_FILE = """
import time, pytest
@pytest.fixture(scope="module")
def service():
    time.sleep({setup})
@pytest.mark.parametrize("case", range({tests}))
def test_case(service, case):
    time.sleep({each})
"""


class Cost(NamedTuple):
    wall: float
    # Less the time that Linux kept it waiting for a core: nearly what an idle machine would take.
    net: float
    cpu: float


def write_fixture_suite(folder: Path, seed: int) -> None:
    """Twelve files, whose module fixtures take about three quarters of the time."""
    random = Random(seed)
    for number in range(12):
        text = FIXTURE_FILE.format(setup=random.uniform(0.6, 3.6), tests=random.randint(5, 30), each=0.04)
        (folder / f"test_{number:02}.py").write_text(text, encoding="utf-8")


def run_pytest(python: str, folder: Path, arguments: list[str]) -> Cost:
    command = [python, "-B", "-m", "pytest", "-q", "-p", "no:cacheprovider", "--rootdir=.", *arguments]
    start, before = time.perf_counter(), resource.getrusage(resource.RUSAGE_CHILDREN)
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        output = process.stdout.read() if process.stdout else ""
        os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
        wall = time.perf_counter() - start
        queued = int(Path(f"/proc/{process.pid}/schedstat").read_text(encoding="ascii").split()[1]) / 1e9
    if process.returncode not in (0, 1):
        raise SystemExit(output[-2000:])
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return Cost(wall, wall - queued, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)


def split_by_file(durations: dict[str, float], shards: int) -> list[list[str]]:
    """The longest file first, to the shortest shard. Such a shard imports only its own files."""
    times: dict[str, float] = {}
    for test, seconds in durations.items():
        file = test.partition("::")[0]
        times[file] = times.get(file, 0) + seconds
    loads, files = [0.0] * shards, [list[str]() for _ in range(shards)]
    for file in sorted(times, key=times.__getitem__, reverse=True):
        shortest = loads.index(min(loads))
        loads[shortest] += times[file]
        files[shortest].append(file)
    return files


def compare(python: str, folder: Path, paths: list[str], shards: int, rounds: int, work: Path) -> None:
    durations, history = work / "durations.json", work / "history"
    run_pytest(python, folder, [*paths, "--collect-only"])  # Warms the disk's cache.
    learning = ["--store-durations", f"--durations-path={durations}", f"--loadstone-record={history}/all.json"]
    whole = run_pytest(python, folder, [*paths, *learning])
    times = json.loads(durations.read_text(encoding="utf-8"))
    ours = [*paths, f"--loadstone-history={history}"]
    theirs = [*paths, f"--durations-path={durations}", f"--splits={shards}"]
    numbers = range(1, shards + 1)
    methods = {
        "Loadstone": [
            [*ours, f"--loadstone-shard={k}/{shards}", f"--loadstone-record={work}/{k}.json"] for k in numbers
        ],
        **{
            f"pytest-split, {name}": [[*theirs, f"--group={k}", f"--splitting-algorithm={name}"] for k in numbers]
            for name in ("duration_based_chunks", "least_duration")
        },
        "by file": split_by_file(times, shards),
    }
    costs: dict[tuple[str, int], list[Cost]] = {}
    for shard in list(range(shards)) * rounds:
        for name, commands in methods.items():
            if commands[shard]:
                costs.setdefault((name, shard), []).append(run_pytest(python, folder, commands[shard]))
    print(f"{len(times)} tests in {whole.wall:.1f} s ({whole.cpu:.1f} s of CPU); the longest of {shards} shards:")
    print("| Method | Wall time | Less waiting for a core | CPU time |\n|---|---|---|---|")
    for name in methods:
        own = [runs for (method, _), runs in costs.items() if method == name]
        longest = (max(statistics.median(run[part] for run in runs) for runs in own) for part in range(3))
        print(f"| {name} |", *(f"{seconds:.2f} s |" for seconds in longest))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.shards", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="where to run pytest; without it, a suite of fixtures")
    parser.add_argument("paths", nargs="*", help="the tests within that folder")
    parser.add_argument("--python", default=sys.executable, help="one that has the suite's packages and both plugins")
    parser.add_argument("--shards", type=int, default=4)
    parser.add_argument("--rounds", type=int, default=1, help="runs of each shard, of which the median counts")
    parser.add_argument("--seed", type=int, default=0, help="of the suite of fixtures")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as work:
        if given.folder is None:
            write_fixture_suite(Path(work), given.seed)
        compare(given.python, given.folder or Path(work), given.paths, given.shards, given.rounds, Path(work))


if __name__ == "__main__":
    main()
