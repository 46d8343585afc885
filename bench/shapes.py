"""Loadstone beside best fit, CP-SAT and HiGHS on tables of many shapes, with every schedule and bound rechecked.

Loadstone is called through its Python package, so that no clock includes reading a file or building a model.
"""

import argparse
import hashlib
import importlib
import json
import math
import statistics
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from bench import rivals
from bench.instances import ROOT, WORK, Times
from bench.peers import Outcome, Schedule
from bench.structures import SIZES, STRUCTURES, Table, dense_table, draw

BEHIND = 1e-4
ROUNDING = 1e-9


@dataclass(frozen=True)
class Entry:
    """A table, and the makespans that others reach on it."""

    structure: str
    table: Table
    known: dict[str, float]
    stopped: dict[str, str]


@dataclass(frozen=True)
class Score:
    structure: str
    makespan: float
    bound: float
    proved: bool
    known: dict[str, float]
    stopped: dict[str, str]

    @property
    def gap(self) -> float:
        return 1 - self.bound / self.makespan

    def lead(self, rival: str) -> float:
        return 1 - self.makespan / self.known[rival]


def cache_folder() -> Path:
    """Named after the code that fills it, so that a change to that code leaves nothing stale."""
    code = b"".join((ROOT / "bench" / f"{name}.py").read_bytes() for name in ("structures", "rivals", "peers"))
    folder = WORK / "shapes" / hashlib.sha256(code).hexdigest()[:8]
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def cached_outcome(path: Path, compute: Callable[[], Outcome]) -> Outcome:
    if not path.exists():
        unfinished = path.with_suffix(".partial")
        unfinished.write_text(json.dumps(compute()), encoding="utf-8")
        unfinished.replace(path)
    return dict(json.loads(path.read_text(encoding="utf-8")))


def prepare(
    structure: str, name: str, make: Callable[[], Table], options: argparse.Namespace, with_peers: bool = False
) -> Entry:
    path = cache_folder() / f"{name}.npz"
    if not path.exists():
        make().save(path)
    table = Table.load(path)
    outcomes = {
        "best fit": cached_outcome(path.with_suffix(".json"), lambda: {"assignment": rivals.best_fit(table).tolist()})
    }
    for solver in rivals.SOLVERS if with_peers else ():
        outcomes[solver] = cached_outcome(
            path.with_name(f"{name}-{solver}-{options.seconds:g}s-{options.threads}t.json"),
            partial(rivals.run_solver, solver, table, path, options.seconds, options.threads),
        )
    known = {rival: table.makespan(outcome["assignment"]) for rival, outcome in outcomes.items()}
    if table.planted is not None:
        known["optimum"] = table.makespan(table.planted)
    return Entry(structure, table, known, {rival: o["stopped"] for rival, o in outcomes.items() if "stopped" in o})


def instance_of(table: Table) -> Any:
    loadstone = importlib.import_module("loadstone")
    if table.allowed is None:
        return loadstone.Instance(table.times, count=table.copies, busy=table.busy if table.busy.any() else None)
    job = np.repeat(np.arange(table.jobs), table.allowed.shape[1])
    names = [f"M{machine + 1}" for machine in range(table.machines)]
    return loadstone.Instance.from_pairs(job, table.allowed.ravel(), table.times.ravel(), machines=names)


def solve(table: Table, options: argparse.Namespace) -> Any:
    loadstone = importlib.import_module("loadstone")
    return loadstone.solve(instance_of(table), time_limit=options.seconds, threads=options.threads, gap=0)


def score(name: str, entry: Entry, options: argparse.Namespace) -> Score:
    """Solves, rechecks and prints a line. Raises RuntimeError on a false makespan, bound or proof."""
    result = solve(entry.table, options)
    makespan, proved = entry.table.makespan(result.assignment), result.status == "optimal"
    if not math.isclose(makespan, result.makespan, rel_tol=ROUNDING):
        raise RuntimeError(f"{name}: the makespan is {makespan}, but {result.makespan} is reported")
    claim = max(result.lower_bound, makespan if proved else 0)
    for rival, value in (entry.known | {"loadstone": makespan}).items():
        if claim > value * (1 + ROUNDING):
            raise RuntimeError(f"{name}: the bound {claim} exceeds the makespan {value} ({rival})")
    ours = Score(entry.structure, makespan, result.lower_bound, proved, entry.known, entry.stopped)
    leads = [
        f"{rival} {ours.lead(rival):+.3%}" + (f" ({entry.stopped[rival]})" if rival in entry.stopped else "")
        for rival in entry.known
    ]
    behind = any(ours.lead(rival) < -BEHIND for rival in entry.known if rival != "optimum")
    print(
        f"{name:>5} {entry.table.label:<46} {makespan:9.2f} {'proved' if proved else f'gap {ours.gap:.3%}':<11}",
        f"{result.seconds:5.2f} s  lead: {', '.join(leads)}{'  BEHIND' if behind else ''}",
        flush=True,
    )
    return ours


def markdown(headings: list[str], rows: Iterable[Iterable[object]]) -> str:
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [headings, ["---"] * len(headings), *rows])


def structure_table(scores: list[Score]) -> str:
    groups = {name: [s for s in scores if s.structure == name] for name in STRUCTURES} | {"all": scores}
    return markdown(
        ["Structure", "Tables", "Behind best fit", "Mean lead", "Gap > 1%", "Gap > 5%", "Largest gap", "Proved"],
        (
            [
                name,
                len(group),
                sum(s.lead("best fit") < -BEHIND for s in group),
                f"{statistics.fmean(s.lead('best fit') for s in group):.2%}",
                sum(s.gap > 0.01 for s in group),
                sum(s.gap > 0.05 for s in group),
                f"{max(s.gap for s in group):.2%}",
                sum(s.proved for s in group),
            ]
            for name, group in groups.items()
            if group
        ),
    )


def peer_table(scores: list[Score]) -> str:
    rows = []
    for rival in ("best fit", *rivals.SOLVERS):
        if leads := [s.lead(rival) for s in scores if rival in s.known]:
            ahead, behind = sum(lead > BEHIND for lead in leads), sum(lead < -BEHIND for lead in leads)
            spread = f"{statistics.fmean(leads):.2%}", f"{min(leads):.3%}"
            rows.append([rival, len(leads), ahead, behind, *spread, sum(rival in s.stopped for s in scores)])
    return markdown(["Peer", "Tables", "We lead", "We trail", "Mean lead", "Least lead", "Left at greedy"], rows)


def run_drawn(options: argparse.Namespace) -> None:
    scores = []
    for index, seed in enumerate(range(options.first, options.first + options.count)):
        structure = STRUCTURES[seed % len(STRUCTURES)]
        if structure not in options.structures:
            continue
        entry = prepare(
            structure, f"{structure}-{seed}", partial(draw, structure, seed), options, index < options.peers
        )
        if options.prepare:
            print(f"{seed:>5} {entry.table.label}", flush=True)
        else:
            scores.append(score(str(seed), entry, options))
    if scores:
        print("", structure_table(scores), "", peer_table(scores), sep="\n")


def bottleneck_matching(times: Times) -> Schedule:
    """The best schedule with at most one job a machine."""

    def match(limit: float) -> Schedule:
        return np.asarray(csgraph.maximum_bipartite_matching(sparse.csr_array(times <= limit), "column"), np.int64)

    limits = np.unique(times[times >= times.min(axis=1).max()])
    return next(schedule for schedule in map(match, limits) if schedule.min() >= 0)


def one_job_a_machine(seed: int, machines: int) -> Table:
    """Two jobs together take at least 200, so the matching is optimal."""
    times = np.random.default_rng(seed).integers(100, 201, (machines, machines)).astype(float)
    return replace(dense_table(times), planted=bottleneck_matching(times), label=f"matching {machines}x{machines}")


def large_fleet(seed: int, sizes: str) -> Table:
    size = SIZES[sizes](np.random.default_rng(seed), 30_000).round()
    return replace(dense_table(size[:, None], 10_000), label=f"identical 30000x10000 {sizes}")


def lp_value(size: Times, speed: Times, overhead: Times) -> float:
    """The LP's value for times of size / speed + overhead, with no LP solver.

    Under any weights, a machine's price is a line in the job's size, and a job goes to the lowest line. So ascending
    sizes fill the machines in ascending order of speed x overhead.
    """
    total, count = np.append(0, np.sort(size).cumsum()), np.arange(len(size) + 1)
    work = [total / speed[machine] + count * overhead[machine] for machine in np.argsort(speed * overhead)]
    low, high = 0.0, float(work[0][-1])
    while high - low > 1e-9 * high:
        target, placed = (low + high) / 2, 0.0
        for done in work:
            placed = float(np.interp(np.interp(placed, count, done) + target, done, count))
        low, high = (low, target) if placed >= len(size) else (target, high)
    return high


def lp_targets(options: argparse.Namespace) -> list[list[object]]:
    loadstone = importlib.import_module("loadstone")
    random = np.random.default_rng(options.first)
    uniform = random.integers(1, 101, (2000, 500)).astype(float)
    usual = statistics.median(loadstone.bound(uniform).lp_seconds for _ in range(3))
    size, speed = SIZES["wide"](random, 2000), random.uniform(1, 3, 500)
    rows: list[list[object]] = []
    for name, overhead in {"speeds": np.zeros(500), "overheads": random.uniform(0, 100, 500)}.items():
        table, value = dense_table(size[:, None] / speed + overhead), lp_value(size, speed, overhead)
        alone, result = loadstone.bound(table.times), solve(table, options)
        if alone.lp > value * (1 + 1e-6) or result.lower_bound > table.makespan(result.assignment) * (1 + ROUNDING):
            raise RuntimeError(f"{name}: a bound is too high; the LP's value is {value}, and `bound` gives {alone}")
        seconds = min((step.seconds for step in result.history if step.lower_bound >= 0.999 * value), default=math.inf)
        measured = (
            f"{seconds:.3f} s in a solve, {seconds / usual:.1f} times {usual:.3f} s; "
            f"`bound` alone reaches {alone.lp / value:.3%} in {alone.lp_seconds:.3f} s"
        )
        goal = "99.9% of the LP in 3 times a uniform table's LP time"
        rows.append([f"{name} 2000x500", goal, measured, "yes" if seconds <= 3 * usual else "NO"])
    return rows


def run_targets(options: argparse.Namespace) -> None:
    seed = options.first
    targets: dict[str, tuple[Callable[[], Table], float]] = {
        "planted-identical": (partial(draw, "planted-identical", seed, 3000), 0.01),
        "planted-speeds": (partial(draw, "planted-speeds", seed, 900), 0.01),
        "planted-restricted": (partial(draw, "planted-restricted", seed, 1500), 0.01),
        "matching": (partial(one_job_a_machine, seed, 1800), 0),
        "fleet-wide": (partial(large_fleet, seed, "wide"), 0.002),
        "fleet-middling": (partial(large_fleet, seed, "middling"), 0.002),
    }
    rows: list[list[object]] = []
    for name, (make, most) in targets.items():
        entry = prepare(name, f"target-{name}-{seed}", make, options)
        if not options.prepare:
            ours = score(str(seed), entry, options)
            excess = ours.makespan / entry.known.get("optimum", ours.bound) - 1
            goal = f"within {most:.1%} of the {'optimum' if 'optimum' in entry.known else 'bound'}"
            rows.append([entry.table.label, goal, f"{excess:.3%}", "yes" if excess <= most + ROUNDING else "NO"])
    if not options.prepare:
        print("", markdown(["Table", "Target", "Measured", "Met"], rows + lp_targets(options)), sep="\n")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m bench.shapes", description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed; a seed always gives the same table")
    parser.add_argument("--count", type=int, default=4 * len(STRUCTURES), help="seeds; the structures take turns")
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument(
        "--structures",
        nargs="+",
        choices=STRUCTURES,
        default=STRUCTURES,
        metavar="NAME",
        help=f"skip the seeds of other structures; from {', '.join(STRUCTURES)}",
    )
    parser.add_argument("--package", type=Path, help="folder that holds the loadstone package; else the installed one")
    parser.add_argument("--peers", type=int, default=0, metavar="N", help="run CP-SAT and HiGHS on the first N seeds")
    parser.add_argument("--targets", action="store_true", help="run the fixed large tables, drawn from the first seed")
    parser.add_argument("--prepare", action="store_true", help="only cache the tables and the others' schedules")
    options = parser.parse_args()
    if options.package and not (options.package / "loadstone" / "__init__.py").exists():
        parser.error(f"{options.package} does not hold the loadstone package")
    return options


def main() -> None:
    options = parse_arguments()
    if options.package:
        sys.path.insert(0, str(options.package))
    (run_targets if options.targets else run_drawn)(options)


if __name__ == "__main__":
    main()
