"""How good are plans made from a sparse history? Each is scored on the true times, against the best in hindsight."""

import argparse
import csv
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import numpy.typing as npt

import loadstone

Floats = npt.NDArray[np.float64]
Mask = npt.NDArray[np.bool_]


class Truth(NamedTuple):
    name: str
    jobs: list[str]
    times: Floats
    copies: int


def real_tables(folder: Path) -> Iterator[Truth]:
    """The rows in which every time was measured."""
    with (folder / "best_known.csv").open(encoding="utf-8") as listing:
        for row in csv.DictReader(listing):
            table = loadstone.read_instance(folder / row["file"])
            times = table.to_numpy()
            complete = np.flatnonzero(np.isfinite(times).all(axis=1))
            jobs = table.jobs
            yield Truth(Path(row["file"]).stem, [jobs[at] for at in complete], times[complete], int(row["count"]))


def made_up_tables() -> Iterator[Truth]:
    random = np.random.default_rng(77)

    def table(name: str, logs: Floats, count: int, kinds: npt.NDArray[np.int64] | None = None) -> Truth:
        jobs = [f"job{at}" if kinds is None else f"suite{kinds[at]}/case_{at}" for at in range(len(logs))]
        return Truth(name, jobs, np.round(np.exp(logs) + 0.01, 2).astype(np.float64), count)

    sizes, kinds = random.normal(3, 1.2, (600, 1)), random.integers(0, 12, 600)
    noise, slowness = random.normal(0, 1, (600, 4)), np.log([1, 1.6, 2.5, 6])
    yield table("speeds and noise", sizes + slowness + 0.2 * noise, 4)
    by_kind = random.normal(0, 0.5, (12, 4))[kinds]
    yield table("families by name", sizes + slowness + by_kind + 0.1 * noise, 4, kinds)
    yield table("hidden families", sizes + slowness + by_kind + 0.1 * noise, 4)
    yield table("start-up costs", np.log(np.exp(sizes + slowness) + np.array([40, 15, 5, 0])) + 0.1 * noise, 3)
    yield table("rare stalls", sizes + slowness + 0.1 * noise + 1.5 * (random.random((600, 4)) < 0.03), 6)
    yield table("large jobs scale better", sizes + slowness * (0.4 + 0.2 * sizes) + 0.1 * noise, 5)
    yield table("like sizes, large fleet", 0.3 * sizes + slowness + 0.15 * noise, 25)
    yield table("few jobs", (sizes + slowness + 0.25 * noise)[:50], 1)


def even_history(shape: tuple[int, ...], random: np.random.Generator) -> Mask:
    """Each job is timed on one type, and one in five on a second."""
    return _history(random.integers(0, shape[1], shape[0]), shape, 0.2, random)


def skewed_history(shape: tuple[int, ...], random: np.random.Generator) -> Mask:
    """Nine jobs in ten are timed on the same type, and one in ten on a second."""
    first = np.where(random.random(shape[0]) < 0.9, random.integers(shape[1]), random.integers(0, shape[1], shape[0]))
    return _history(first, shape, 0.1, random)


def _history(first: npt.NDArray[np.int64], shape: tuple[int, ...], twice: float, random: np.random.Generator) -> Mask:
    known = np.zeros(shape, dtype=bool)
    known[np.arange(shape[0]), first] = True
    again = np.flatnonzero(random.random(shape[0]) < twice)
    known[again, (first[again] + random.integers(1, shape[1], len(again))) % shape[1]] = True
    return known


def plain_fill(times: Floats, known: Mask) -> Floats:
    """Size x slowness, fitted to the logarithms, times 1.15."""
    logs = np.where(known, np.log(np.maximum(times, times[times > 0].min() / 2)), 0)
    slowness = np.zeros(times.shape[1])
    for _ in range(500):
        size = ((logs - slowness) * known).sum(axis=1) / known.sum(axis=1)
        slowness = ((logs - size[:, None]) * known).sum(axis=0) / np.maximum(known.sum(axis=0), 1)
    return np.where(known, times, 1.15 * np.exp(size[:, None] + slowness))


def mean_excesses(
    truth: Truth, history: Callable[[tuple[int, ...], np.random.Generator], Mask], seeds: range, seconds: float
) -> tuple[float, float]:
    """Of the plain fill, and of `estimate`."""
    actual = loadstone.Instance(truth.times, count=truth.copies)
    best = loadstone.solve(actual, time_limit=2 * seconds).makespan
    excesses = []
    for seed in seeds:
        known = history(truth.times.shape, np.random.default_rng(seed))
        plain = loadstone.Instance(plain_fill(truth.times, known), count=truth.copies)
        gaps = np.where(known, truth.times, np.nan)
        estimated = loadstone.Instance(gaps, jobs=truth.jobs, count=truth.copies, estimate=True)
        plans = [loadstone.solve(guess, time_limit=seconds, gap=1e-3).assignment for guess in (plain, estimated)]
        excesses.append([loadstone.check(actual, plan).makespan / best - 1 for plan in plans])
    plain_excess, own_excess = np.mean(excesses, axis=0)
    return float(plain_excess), float(own_excess)


def daily_excesses(truth: Truth, seeds: range, days: int, work: int) -> Floats:
    """The mean for each day, from an even history that each day's runs then join."""
    actual = loadstone.Instance(truth.times, count=truth.copies)
    best = loadstone.solve(actual, work_limit=100 * work, gap=1e-3, threads=1).makespan
    excesses = np.zeros((len(seeds), days))
    for draw, seed in enumerate(seeds):
        known = even_history(truth.times.shape, np.random.default_rng(seed))
        for day in range(days):
            gaps = np.where(known, truth.times, np.nan)
            estimated = loadstone.Instance(gaps, jobs=truth.jobs, count=truth.copies, estimate=True)
            plan = loadstone.solve(estimated, work_limit=work, gap=3e-3, threads=1).assignment
            excesses[draw, day] = loadstone.check(actual, plan).makespan / best - 1
            known[np.arange(len(plan)), plan // truth.copies] = True
    return np.asarray(excesses.mean(axis=0))


def print_days(truths: list[Truth], seeds: range, days: int, work: int) -> None:
    print("| Table | Day " + " | ".join(str(day + 1) for day in range(days)) + " |\n" + "|---" * (days + 1) + "|")
    for truth in truths:
        cells = [f"{excess:.1%}" for excess in daily_excesses(truth, seeds, days, work)]
        print(f"| {truth.name} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.estimates", description=__doc__)
    parser.add_argument("--data", type=Path, help="folder with the folder real; without it, made-up tables only")
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    parser.add_argument("--draws", type=int, default=12)
    parser.add_argument("--seconds", type=float, default=0.3)
    parser.add_argument("--days", type=int, help="plan this many days in a row; each day's runs join the history")
    parser.add_argument("--work", type=int, default=2_000_000, help="the work limit of each day's plan")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    seeds = range(arguments.first, arguments.first + arguments.draws)
    real = list(real_tables(arguments.data / "real")) if arguments.data else []
    if arguments.days:
        print_days(real or list(made_up_tables()), seeds, arguments.days, arguments.work)
        return
    print(
        "| Table | Plain fill | `--estimate` | Ratio | Skewed: plain fill | `--estimate` | Ratio |\n" + "|---" * 7 + "|"
    )
    for truth in [*real, *made_up_tables()]:
        pairs = [mean_excesses(truth, history, seeds, arguments.seconds) for history in (even_history, skewed_history)]
        cells = [f"{plain:.1%} | {own:.1%} | {own / plain:.2f}" for plain, own in pairs]
        print(f"| {truth.name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
