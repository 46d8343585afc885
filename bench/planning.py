"""`replan` beside a cold solve, and `split` beside the greedy rule and beside `solve`."""

import argparse
import time
from collections.abc import Iterator

import numpy as np
import numpy.typing as npt

import loadstone

Floats = npt.NDArray[np.float64]


def gpu_jobs(random: np.random.Generator, jobs: int) -> Floats:
    return np.round(random.uniform(100, 1000, (jobs, 1)) * [1, 1.7, 3] * random.uniform(0.8, 1.25, (jobs, 3)))


def replanning(seconds: float, seeds: range) -> None:
    print("| Seed | Moves, no change | Moves, five jobs longer | Above a cold solve | `solve --prediction` moves |")
    print("|---" * 5 + "|")
    for seed in seeds:
        random = np.random.default_rng(seed)
        times = gpu_jobs(random, 500)
        plan = loadstone.solve(times, count=50, time_limit=seconds)
        same = loadstone.replan(times, plan, count=50, time_limit=seconds)
        times[random.choice(500, 5, replace=False)] *= 1.3
        calm = loadstone.replan(times, plan, count=50, time_limit=seconds)
        cold = loadstone.solve(times, count=50, time_limit=seconds)
        eager = loadstone.solve(times, prediction=plan, count=50, time_limit=seconds)
        moves = [int((result.assignment != plan.assignment).sum()) for result in (same, calm, eager)]
        print(
            f"| {seed} | {moves[0]} | {moves[1]} | {calm.makespan / cold.makespan - 1:.2%} | {moves[2]} |", flush=True
        )


def suites() -> Iterator[tuple[str, loadstone.Instance]]:
    random = np.random.default_rng(5)
    for tests, shards in ((10_000, 16), (10_000, 1000), (300, 64), (40, 12)):
        times = np.round(random.lognormal(0, 0.6, tests), 3)
        yield f"{tests:,} tests on {shards:,} like runners", loadstone.Instance(times, count=shards)
    for tests, count in ((10_000, 8), (500, 50), (60, 2)):
        yield f"{tests:,} tests on 3 x {count}", loadstone.Instance(gpu_jobs(random, tests), count=count)


def splitting(seconds: float) -> None:
    print("| Suite | Time | Longest shard above `solve`'s | The greedy rule's |\n" + "|---" * 4 + "|")
    for name, suite in suites():
        started = time.perf_counter()
        shards = loadstone.split(suite)
        took = time.perf_counter() - started
        longest = loadstone.check(suite, {job: shard for shard, jobs in shards.items() for job in jobs}).makespan
        best = loadstone.solve(suite, time_limit=seconds)
        greedy = best.history[0].makespan
        print(f"| {name} | {took:.2f} s | {longest / best.makespan - 1:.2%} | {greedy / best.makespan - 1:.2%} |")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.planning", description=__doc__)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--draws", type=int, default=3)
    arguments = parser.parse_args()
    splitting(min(arguments.seconds, 2))
    print()
    replanning(arguments.seconds, range(arguments.draws))


if __name__ == "__main__":
    main()
