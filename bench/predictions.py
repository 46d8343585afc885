"""Whether predictions pay: replanning from the last schedule, and the learned predictor."""

import argparse
import statistics
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

import numpy as np

import loadstone
import loadstone.learn
from bench.instances import Case, load_set, read_times
from loadstone.learn._features import pairs_of, quick_schedule

REPLACED, DRIFT = 0.05, 0.02
GAP = 0.01


def days_from(case: Case, seed: int, half: int | None = None) -> Iterator[loadstone.Instance]:
    """Each day 5% of the jobs give way to new ones drawn from the table, and every time moves by up to 2%.

    With `half`, only the even or the odd rows are ever used, on half the copies, so that two streams share no job.
    """
    random = np.random.default_rng(seed)
    pool = read_times(case.path, case.set)[slice(None) if half is None else slice(half, None, 2)]
    copies = case.count if half is None else max(1, case.count // 2)
    times, names = pool.copy(), np.arange(len(pool)) + 10**7 * seed
    while True:
        yield loadstone.Instance(times, jobs=[f"job{name}" for name in names], count=copies)
        replaced = random.choice(len(pool), round(REPLACED * len(pool)), replace=False)
        times[replaced] = pool[random.integers(len(pool), size=len(replaced))]
        names[replaced] = names.max() + 1 + np.arange(len(replaced))
        times = times * random.uniform(1 - DRIFT, 1 + DRIFT, times.shape)


def timed(instance: loadstone.Instance, prediction: Any) -> tuple[loadstone.Result, float]:
    """A result, and the median over three runs of the time at which the gap was first met."""
    results = [loadstone.solve(instance, prediction=prediction, gap=GAP, time_limit=1) for _ in range(3)]
    met = [
        [step.seconds for step in result.history if step.lower_bound >= (1 - GAP) * step.makespan] for result in results
    ]
    return results[0], statistics.median(min(seconds, default=1) for seconds in met)


def by_index(instance: loadstone.Instance, yesterday: loadstone.Result) -> list[int]:
    machines = dict(zip(yesterday.instance.jobs, yesterday.assignment.tolist(), strict=True))
    return [machines.get(job, -1) for job in instance.jobs]


def replanning(cases: list[Case], days: int) -> None:
    moves = "Moved, mean | Moved, worst day | Moved by a cold solve"
    print(f"| Table | Days | {moves} | Cold, ms | Warm, ms | Ratio | Warm, to the end, ms |\n" + "|---" * 9 + "|")
    ratios = []
    for case in cases:
        stream = days_from(case, 1)
        yesterday = loadstone.solve(next(stream), gap=GAP, time_limit=1)
        rows = []
        for _ in range(days):
            today = next(stream)
            before = np.array(by_index(today, yesterday))
            (cold, cold_seconds), (yesterday, warm_seconds) = timed(today, None), timed(today, before)
            if cold.gap <= GAP:
                moved = [np.mean((result.assignment != before)[before >= 0]) for result in (yesterday, cold)]
                rows.append((*moved, cold_seconds, warm_seconds, yesterday.seconds))
        warm_moved, cold_moved, cold_times, warm_times, whole_times = zip(*rows, strict=True)
        cold_ms, warm_ms, whole_ms = (1e3 * statistics.geometric_mean(s) for s in (cold_times, warm_times, whole_times))
        ratios.append(cold_ms / warm_ms)
        moves = f"{np.mean(warm_moved):.1%} | {max(warm_moved):.1%} | {np.mean(cold_moved):.0%}"
        times = f"{cold_ms:.1f} | {warm_ms:.1f} | {ratios[-1]:.1f} | {whole_ms:.1f}"
        print(f"| {case.name} | {len(rows)} of {days} | {moves} | {times} |", flush=True)
    print(f"\nGeometric mean: {statistics.geometric_mean(ratios):.1f} times sooner\n")


def free_prediction(instance: loadstone.Instance) -> list[int]:
    """Each job where the LP puts most of it; among copies, where the LP's rounding does."""
    pairs = pairs_of(instance, {})
    share, in_rounding = pairs.columns(["lp_share", "in_rounding"]).T
    machines = [-1] * instance.num_jobs
    for at in np.lexsort((in_rounding, share)):
        machines[pairs.job[at]] = int(pairs.machine[at])
    return machines


def judge(name: str, predictor: loadstone.learn.Predictor, tests: list[loadstone.Instance]) -> None:
    rows = []
    for instance in tests:
        start = time.perf_counter()
        learned = predictor.predict(instance)
        predicting = time.perf_counter() - start
        guesses = (None, free_prediction(instance), quick_schedule(instance), learned)
        results = [
            loadstone.solve(instance, algorithm="lst"),
            *(loadstone.solve(instance, algorithm="guided", prediction=guess, time_limit=1) for guess in guesses),
            loadstone.solve(instance, gap=0, time_limit=predicting + 0.05),
            loadstone.solve(instance, gap=0, time_limit=0.05, prediction=learned),
        ]
        best = min(result.makespan for result in [*results, loadstone.solve(instance, time_limit=0.5)])
        rows.append([result.makespan / best - 1 for result in results])
    means = np.mean(rows, axis=0)
    cells = [f"{mean:.2%}" for mean in means]
    print(f"| {name} | {' | '.join(cells[:5])} | {1 - means[4] / means[0]:.0%} | {' | '.join(cells[5:])} |", flush=True)


def learning(cases: list[Case], trained: int, tested: int) -> None:
    guided = ("none", "LP", "quick search", "learned")
    columns = " | ".join(f"`guided`, {name}" for name in guided)
    print(f"| Instances | `lst` | {columns} | Excess removed | `auto` | `auto`, learned |\n" + "|---" * 9 + "|")
    family: Literal["uniform", "machine-correlated"]
    for family, machines, jobs in (
        ("uniform", 10, 100),
        ("uniform", 10, 50),
        ("uniform", 5, 100),
        ("machine-correlated", 10, 100),
    ):
        instances = [
            loadstone.generate(family, jobs=jobs, machines=machines, seed=seed) for seed in range(2 * trained + tested)
        ]
        predictor = loadstone.learn.fit(instances[:-tested], time_limit=0.2, progress=False)
        judge(f"{family} {machines} x {jobs}", predictor, instances[-tested:])
    for case in cases:
        past, unseen = days_from(case, 1, half=0), days_from(case, 2, half=1)
        predictor = loadstone.learn.fit([next(past) for _ in range(trained)], time_limit=0.2, progress=False)
        judge(f"{case.name}, unseen jobs", predictor, [next(unseen) for _ in range(tested)])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="folder with real/")
    parser.add_argument("--only", choices=["replanning", "learning"])
    arguments = parser.parse_args()
    tables = load_set("real", arguments.data)
    if arguments.only != "learning":
        replanning(tables, days=12)
    if arguments.only != "replanning":
        learning(tables, trained=16, tested=8)
