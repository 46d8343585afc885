"""Time in the paper's search, in reading, and under rules. Name the parts to run, or none for all.

It uses only the package, so another release's Python can run the parts that it has the features for.
"""

import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

import loadstone

REPEATS = 5


def timed(*actions: Callable[[], object], repeats: int = REPEATS) -> list[tuple[float, float]]:
    """The least wall time and the least processor time of each action. They take turns, so that all meet one load."""
    runs = np.empty((repeats, len(actions), 2))
    for repeat in range(repeats):
        for at, action in enumerate(actions):
            wall, processor = time.perf_counter(), time.process_time()
            action()
            runs[repeat, at] = time.perf_counter() - wall, time.process_time() - processor
    return [(wall, processor) for wall, processor in runs.min(axis=0)]


def small_tables() -> Iterator[tuple[str, Any]]:
    for seed in range(3):
        random = np.random.default_rng(seed)
        yield f"uniform {seed}", random.integers(1, 101, (100, 10))
        if seed < 2:
            yield f"decimal {seed}", random.uniform(1, 100, (100, 10))
            yield f"job-correlated {seed}", random.integers(1, 101, (100, 1)) + random.integers(1, 21, (100, 10))


def paper() -> None:
    print("| guided, K = 2, 100 x 10 | Makespan | Time | Processor time |\n|---|---|---|---|")
    for name, times in small_tables():
        start = time.process_time()
        result = loadstone.solve(times, algorithm="guided", budget=2)
        print(f"| {name} | {result.makespan:.9g} | {result.seconds:.2f} s | {time.process_time() - start:.2f} s |")


def write_tables(path: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    """Writes each kind of table in turn, and gives its name and the keywords to read it with."""
    random = np.random.default_rng(1)
    times = random.uniform(1, 100, (100_000, 100))
    long = pl.DataFrame(times, [f"m{at}" for at in range(100)])
    short = long.select(pl.all().round(2))
    holes = short.select(pl.when(pl.all() * 7 % 1 > 0.2).then(pl.all()).name.keep())
    names = pl.Series("job", [f"j{at}" for at in range(len(times))])
    rules = [pl.Series("mem", random.integers(1, 65, len(times))), names.str.head(-1).alias("set")]
    for name, table in (
        ("whole numbers", long.cast(pl.Int64)),
        ("two decimals", short),
        ("long decimals", long),
        ("a fifth empty", holes),
        ("CRLF", short),
        ("with rules", short.with_columns(rules)),
    ):
        table.select(names, pl.all()).write_csv(path, line_terminator="\r\n" if name == "CRLF" else "\n")
        yield name, {"capacity": {"mem": 40_000}, "apart": "set"} if name == "with rules" else {}


def reading() -> None:
    print("| CSV of 100,000 x 100 | Time | Over polars's | In processor time |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "times.csv"
        for name, keywords in write_tables(path):
            ours, theirs = timed(partial(loadstone.Instance, path, **keywords), partial(pl.read_csv, path))
            print(f"| {name} | {ours[0]:.3f} s | {ours[0] / theirs[0]:.2f} | {ours[1] / theirs[1]:.2f} |", flush=True)


def fleet(jobs: int, machines: int, types: int, fullness: float) -> tuple[Any, dict[str, Any], dict[str, Any]]:
    """Times, the keywords for the machines, and those for slots and two resources."""
    random = np.random.default_rng(1)
    times = random.integers(10, 200, (jobs, 1)) + random.integers(0, 100, (jobs, types), np.int8).astype(float)
    demand = {"mem": random.integers(1, 65, jobs), "cpu": random.integers(1, 17, jobs)}
    capacity = {name: int(amounts.sum() / machines / fullness) for name, amounts in demand.items()}
    rules = {"demand": demand, "capacity": capacity, "max_jobs": int(jobs / machines / fullness)}
    return times, {"count": machines // types} if types < machines else {}, rules


def rules() -> None:
    print("| 100,000 jobs, 1,000 machines, 93% full | Limit | Time | First schedule | Gap |\n|---|---|---|---|---|")
    for types in (1, 8, 1000):
        times, count, given = fleet(100_000, 1000, types, 0.93)
        for limit in (1, 10):
            start = time.perf_counter()
            result = loadstone.solve(times, time_limit=limit, **count, **given)
            seconds = f"{time.perf_counter() - start:.2f} s | {result.history[0].seconds:.2f} s"
            print(f"| {types} types | {limit} s | {seconds} | {result.gap:.3%} |", flush=True)


def slack() -> None:
    print("| Rules at 2.5 times the need | Time without | With, over that | In processor time |\n|---|---|---|---|")
    sizes = (200, 10, 10, 0.01), (2000, 50, 50, 0.01), (100_000, 100, 100, 0.001), (100_000, 1000, 8, 0.005)
    for jobs, machines, types, gap in sizes:
        times, count, given = fleet(jobs, machines, types, 0.4)
        instances = loadstone.Instance(times, **count), loadstone.Instance(times, **count, **given)
        free, ruled = timed(*(partial(loadstone.solve, one, gap=gap) for one in instances))
        ratios = f"{ruled[0] / free[0]:.2f} | {ruled[1] / free[1]:.2f}"
        print(f"| {jobs:,} x {machines:,}, {types} types | {free[0]:.4f} s | {ratios} |", flush=True)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (paper, reading, rules, slack)}
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
