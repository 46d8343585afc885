"""`loadstone.balance` beside the rules that training and serving systems use, and beside `solve`."""

import argparse
import heapq
import itertools
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt

import loadstone

Floats = npt.NDArray[np.float64]
Parts = Sequence[int] | npt.NDArray[np.int64]

SHAPES = [(jobs, parts) for jobs in (256, 1024, 4096) for parts in (8, 32, 64, 128, 256) if parts < jobs]
REPLICAS = 32


class Batch(NamedTuple):
    source: str
    weights: Floats
    parts: int
    max_jobs: int | None

    def fullest(self, parts: Parts) -> float:
        assert self.max_jobs is None or np.bincount(parts).max() <= self.max_jobs
        return float(np.bincount(parts, self.weights).max())


def batches(data: Path | None, seed: int) -> Iterator[Batch]:
    """Runs of real lengths, where a length L weighs L x (24,576 + L); or without data, made-up weights."""
    random = np.random.default_rng(seed)
    if data is None:
        sources = {
            "uniform": random.uniform(0, 1, 5000),
            "narrow": random.normal(100, 15, 5000),
            "lognormal": random.lognormal(0, 1, 5000),
            "two sizes": random.choice([10, 37], 5000) * random.uniform(0.9, 1.1, 5000),
        }
    else:
        lengths = {name: np.loadtxt(data / "loads" / f"{name}.txt") for name in ("azure_conversation", "openchat")}
        sources = {name: length * (24_576 + length) for name, length in lengths.items()}
    for (name, weights), (jobs, parts), is_equal in itertools.product(sources.items(), SHAPES, (False, True)):
        first = random.integers(len(weights) - jobs)
        yield Batch(name, weights[first : first + jobs], parts, jobs // parts if is_equal else None)


def longest_first(batch: Batch) -> list[int]:
    weights, most = batch.weights.tolist(), batch.max_jobs
    result, counts = [0] * len(weights), [0] * batch.parts
    heap = [(0.0, part) for part in range(batch.parts)]
    for job in sorted(range(len(weights)), key=weights.__getitem__, reverse=True):
        load, part = heap[0]
        result[job] = part
        counts[part] += 1
        if counts[part] == most:
            heapq.heappop(heap)
        else:
            heapq.heapreplace(heap, (load + weights[job], part))
    return result


def karmarkar_karp(batch: Batch) -> list[int]:
    """Joins the two partial answers with the widest spreads, the fullest parts of one to the lightest of the other."""
    weights = batch.weights.tolist()
    order = sorted(range(len(weights)), key=weights.__getitem__, reverse=True)
    step = 1 if batch.max_jobs is None else batch.parts
    heap = []
    for first in range(0, len(order), step):
        parts: list[tuple[float, list[int]]] = [(weights[job], [job]) for job in order[first : first + step]]
        parts += [(0.0, [])] * (batch.parts - len(parts))
        heap.append((parts[-1][0] - parts[0][0], first, parts))
    heapq.heapify(heap)
    while len(heap) > 1:
        (_, first, one), (_, _, other) = heapq.heappop(heap), heapq.heappop(heap)
        parts = sorted(((a + b, x + y) for (a, x), (b, y) in zip(one, reversed(other), strict=True)), reverse=True)
        heapq.heappush(heap, (parts[-1][0] - parts[0][0], first, parts))
    part_of = {job: part for part, (_, jobs) in enumerate(heap[0][2]) for job in jobs}
    return [part_of[job] for job in range(len(weights))]


def swap_loop(batch: Batch) -> npt.NDArray[np.int64]:
    """From longest first, makes the best swap out of the fullest part until none helps."""
    weights, parts = batch.weights, np.array(longest_first(batch))
    for _ in range(len(weights)):
        loads = np.bincount(parts, weights, batch.parts)
        ours = np.flatnonzero(parts == loads.argmax())
        shifts = weights[ours, None] - weights
        peaks = np.maximum(loads.max() - shifts, loads[parts] + shifts)
        at, other = np.unravel_index(peaks.argmin(), peaks.shape)
        if peaks[at, other] >= loads.max() * (1 - 1e-9):
            break
        parts[[ours[at], other]] = parts[[other, ours[at]]]
    return parts


def balanced(batch: Batch, effort: float = 1) -> npt.NDArray[np.int64]:
    return loadstone.balance(batch.weights, batch.parts, max_jobs=batch.max_jobs, effort=effort)


def solved(batch: Batch, seconds: float) -> float:
    rules: dict[str, Any] = {} if batch.max_jobs is None else {"max_jobs": batch.max_jobs}
    return loadstone.solve(batch.weights[:, None], count=batch.parts, time_limit=seconds, **rules).makespan


METHODS: dict[str, Callable[[Batch], Parts]] = {
    "longest first": longest_first,
    "Karmarkar-Karp": karmarkar_karp,
    "NumPy swap loop": swap_loop,
    "balance, effort 0.25": partial(balanced, effort=0.25),
    "balance": balanced,
    "balance, effort 10": partial(balanced, effort=10),
}


def timed(call: Callable[[], Parts]) -> tuple[Parts, float]:
    """The answer, and the least processor time of several calls."""
    seconds: list[float] = []
    while sum(seconds) < (0.1 if len(seconds) < 5 else 0.005):
        start = time.thread_time()
        answer = call()
        seconds.append(time.thread_time() - start)
    return answer, min(seconds)


def with_replicas(tokens: Floats, parts: int) -> tuple[Floats, npt.NDArray[np.int64]]:
    """Each further copy goes to the expert whose copies are busiest. Gives the copies' weights and their experts."""
    copies = np.ones(tokens.shape, np.int64)
    for _ in range(REPLICAS):
        copies[np.arange(len(tokens)), np.where(copies < parts, tokens / copies, 0).argmax(axis=1)] += 1
    experts = np.array([np.repeat(np.arange(len(row)), row) for row in copies])
    return np.take_along_axis(tokens / copies, experts, axis=1), experts


def print_experts(data: Path) -> None:
    print("\n| Experts | Parts | Time for all layers | Fullest part above the mean |\n|---|---|---|---|")
    for path, parts in itertools.product(sorted((data / "loads").glob("experts_*.txt")), (8, 32, 72)):
        weights, experts = with_replicas(np.loadtxt(path), parts)
        slots = weights.shape[1] // parts
        answer, seconds = timed(partial(loadstone.balance, weights, parts, max_jobs=slots, apart=experts))
        excess = [np.bincount(row, own).max() * parts / own.sum() - 1 for row, own in zip(answer, weights, strict=True)]
        print(f"| {path.stem} | {parts} | {seconds * 1e3:.1f} ms | {np.mean(excess):.2%} |")


def draw(ratios: Floats, excesses: Floats, is_equal: npt.NDArray[np.bool_], path: Path) -> None:
    import matplotlib.pyplot as plt

    figure, panels = plt.subplots(1, 2, figsize=(10, 4), sharex=True, sharey=True, layout="constrained")
    for panel, chosen, title in zip(panels, (~is_equal, is_equal), ("Any counts", "Equal counts"), strict=True):
        for at, name in enumerate(METHODS):
            times, above = ratios[chosen, at], 100 * excesses[chosen, at]
            panel.scatter(times, above, s=9, color=f"C{at}", alpha=0.35, linewidths=0)
            middle = np.exp(np.log(times).mean())
            panel.scatter(middle, above.mean(), s=90, color=f"C{at}", edgecolors="black", label=name, zorder=3)
        panel.set(title=title, xscale="log", xlabel="time, as a multiple of longest first's")
        panel.set_yscale("symlog", linthresh=0.1)
        panel.yaxis.set_major_formatter("{x:g}%")
        panel.xaxis.set_major_formatter("{x:g}")
        panel.grid(alpha=0.25)
    panels[0].set_ylabel("fullest part above solve's")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center", title="Means; a dot is a batch")
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.balance", description=__doc__)
    parser.add_argument("--data", type=Path, help="folder with the folder loads; without it, made-up weights")
    parser.add_argument("--seed", type=int, default=1000)
    parser.add_argument("--seconds", type=float, default=1, help="of each solve")
    parser.add_argument("--plot", type=Path, help="where to draw quality against time")
    arguments = parser.parse_args()
    cases = list(batches(arguments.data, arguments.seed))
    seconds, loads = np.zeros((2, len(cases), len(METHODS)))
    for (row, batch), (column, method) in itertools.product(enumerate(cases), enumerate(METHODS.values())):
        answer, seconds[row, column] = timed(partial(method, batch))
        loads[row, column] = batch.fullest(answer)
    ratios = seconds / seconds[:, :1]
    excesses = loads / [[solved(batch, arguments.seconds)] for batch in cases] - 1
    print(
        "| Method | Time | Over longest first's: mean | most | Above `solve`: mean | most | Worse than longest first |"
    )
    print("|---" * 7 + "|")
    for at, name in enumerate(METHODS):
        print(
            f"| {name} | {seconds[:, at].min() * 1e3:.2f} to {seconds[:, at].max() * 1e3:.2f} ms "
            f"| {np.exp(np.log(ratios[:, at]).mean()):.2f} | {ratios[:, at].max():.2f} "
            f"| {excesses[:, at].mean():.2%} | {excesses[:, at].max():.2%} "
            f"| {(loads[:, at] > loads[:, 0] * (1 + 1e-12)).sum()} of {len(cases)} |"
        )
    if arguments.data:
        print_experts(arguments.data)
    if arguments.plot:
        draw(ratios, excesses, np.array([batch.max_jobs is not None for batch in cases]), arguments.plot)


if __name__ == "__main__":
    main()
