"""The time to a proof on 350 tables of identical machines, drawn as by Mrad and Souayah (IEEE Access 6, 2018).

There is one table for each of five ratios of jobs to machines, ten sizes and seven kinds of whole time. To compare
releases, run this file with the Python of each.
"""

import argparse
import statistics
import time
from collections.abc import Callable, Iterator

import numpy as np

import loadstone
from bench.instances import Times
from bench.structures import Random, Table

KINDS: dict[str, Callable[[Random, int], Times]] = {
    "1..100": lambda random, jobs: random.uniform(0.5, 100.5, jobs),
    "20..100": lambda random, jobs: random.uniform(19.5, 100.5, jobs),
    "50..100": lambda random, jobs: random.uniform(49.5, 100.5, jobs),
    "n..4n": lambda random, jobs: random.uniform(jobs - 0.5, 4 * jobs + 0.5, jobs),
    "normal(100,20)": lambda random, jobs: random.normal(100, 20, jobs),
    "normal(100,50)": lambda random, jobs: random.normal(100, 50, jobs),
    "normal(4n,n)": lambda random, jobs: random.normal(4 * jobs, jobs, jobs),
}
JOBS_A_MACHINE = (2, 2.25, 2.5, 2.75, 3)


def tables(seed: int) -> Iterator[Table]:
    random = np.random.default_rng(seed)
    for ratio in JOBS_A_MACHINE:
        for size in range(20, 201, 20):
            machines = round(size / ratio)
            for kind, draw in KINDS.items():
                times = draw(random, size).round().clip(min=1)[:, None]
                yield Table(times, np.zeros(machines), machines, label=f"{size}x{machines} {kind}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.identical", description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()
    runs = []
    for table in tables(options.seed):
        instance = loadstone.Instance(table.times, count=table.copies)
        start = time.perf_counter()
        result = loadstone.solve(instance, time_limit=options.seconds, threads=options.threads, gap=0)
        runs.append((time.perf_counter() - start, table.label, result.status == "optimal", result.makespan))
        if table.makespan(result.assignment) != result.makespan:
            raise RuntimeError(f"{table.label}: the makespan is not the {result.makespan} that is reported")
    seconds, _, proved, makespans = zip(*runs, strict=True)
    for taken, label, is_proved, _ in sorted(runs, reverse=True)[:5]:
        print(f"{label:<24} {taken:.3f} s{'' if is_proved else '  not proved'}")
    print(
        f"{sum(proved)} of {len(runs)} proved; mean {statistics.fmean(seconds):.4f} s,",
        f"median {statistics.median(seconds):.4f} s; the makespans sum to {sum(makespans):.0f}",
    )


if __name__ == "__main__":
    main()
