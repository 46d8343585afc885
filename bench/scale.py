"""A million jobs: time against one pass of numpy, peak memory, and growth. Each case runs in its own process."""

import json
import resource
import subprocess
import sys
import time
import timeit

import numpy as np

import loadstone
from bench.instances import PROGRAM, ROOT, WORK, Times

MILLION = 1_000_000
GAP = 1e-3


def matrix(family: str, jobs: int, machines: int) -> Times:
    """Filled in pieces, so that the peak is the solver's and not this function's."""
    random = np.random.default_rng(1)
    times = np.empty((jobs, machines))
    of_machine = random.integers(1, 101, machines)
    for rows in np.array_split(times, 100):
        if family == "decimal":
            rows[:] = random.uniform(1, 100, rows.shape)
        elif family == "uniform":
            rows[:] = random.integers(1, 101, rows.shape)
        else:
            shared = of_machine if family == "machine-correlated" else random.integers(1, 101, (len(rows), 1))
            rows[:] = shared + random.integers(1, 21, rows.shape)
    return times


def peak_bytes() -> int:
    return 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def dense(family: str) -> None:
    times = matrix(family, MILLION, 100)
    one_pass = min(timeit.repeat(lambda: times.argmin(axis=1), number=1, repeat=3))
    result = loadstone.solve(times, gap=GAP, time_limit=60)
    speed = f"{result.seconds:.2f} s, {result.seconds / one_pass:.0f} argmin passes"
    print(
        f"| 1,000,000 x 100, {family} | {speed} | {result.gap:.3%} | {peak_bytes() / times.nbytes:.2f} x the matrix |"
    )


def sparse() -> None:
    random = np.random.default_rng(1)
    machine = (
        random.integers(1000, size=(MILLION, 1)) + np.cumsum(random.integers(1, 200, (MILLION, 5)), axis=1)
    ) % 1000
    start = time.perf_counter()
    instance = loadstone.Instance.from_pairs(
        np.repeat(np.arange(MILLION), 5), machine.ravel(), random.uniform(1, 100, 5 * MILLION)
    )
    result = loadstone.solve(instance, gap=GAP, time_limit=60)
    seconds = time.perf_counter() - start
    print(f"| 1,000,000 x 1,000, 5 allowed each | {seconds:.2f} s | {result.gap:.3%} | {peak_bytes() / 1e6:.0f} MB |")


def growth() -> None:
    WORK.mkdir(parents=True, exist_ok=True)
    path = WORK / "scale.csv"
    for jobs in (MILLION // 10, MILLION):
        path.write_text(loadstone.Instance(matrix("decimal", jobs, 20).round(2)).to_csv(), encoding="utf-8")
        command = [str(PROGRAM), "solve", str(path), f"--gap={GAP}", "--json"]
        results = [json.loads(subprocess.run(command, capture_output=True, check=True).stdout) for _ in range(3)]
        seconds = min(result["seconds"] for result in results)
        name = f"{jobs:,} x 20 from a CSV of {path.stat().st_size / 1e6:.0f} MB"
        print(f"| {name} | {seconds:.2f} s | {results[0]['gap']:.3%} | |")
    path.unlink()


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["sparse"]:
            sparse()
        case ["growth"]:
            growth()
        case [name]:
            dense(name)
        case _:
            print("| Instance | Time | Certified gap | Peak memory of the process |\n|---|---|---|---|", flush=True)
            for name in ("decimal", "uniform", "job-correlated", "machine-correlated", "sparse", "growth"):
                subprocess.run([sys.executable, "-m", "bench.scale", name], cwd=ROOT, check=True)
