"""What each engine, and each stage of `replan`, earns: every table is solved with all of them, then without each.

Runs are on one thread under a work limit, so they repeat exactly, however busy the machine is.
"""

import argparse
import math
import os
import random
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import loadstone
from bench import instances, shapes
from bench.rules import problems
from bench.structures import STRUCTURES, Table, dense_table, draw

SETS = (*instances.SETS, *STRUCTURES)
REPLAN_STAGES = ("shortest chains", "repair", "fewer moves", "capped search", "polish")
RULED_ENGINES = {"rate ascent", "trade search", "annealing", "without rules", "set lp", "job tree"}
# These run before the engines or between their rounds, and cannot be left out.
NOT_ENGINES = {"counting", "greedy", "lp", "guided"}
# Two gaps differ if they are further apart than this.
NOTICEABLE = 1e-4


class Score(NamedTuple):
    makespan: float
    gap: float
    work: int
    moves: int
    engines: frozenset[str]


class Trial(NamedTuple):
    """One table, with a part and without it."""

    whole: Score
    without: Score


# Tables are made in the process that solves them.
Source = Callable[[], Table]


def public_table(case: instances.Case) -> Table:
    return replace(dense_table(instances.read_times(case.path, case.set), case.count), label=f"{case.set} {case.name}")


def sources(options: argparse.Namespace) -> Iterator[Source]:
    for name in options.sets:
        if name in STRUCTURES:
            yield from (partial(draw, name, options.first + index) for index in range(options.sample or 12))
            continue
        cases = instances.load_set(name, options.data)
        sample = random.Random(options.first).sample(cases, min(options.sample or len(cases), len(cases)))
        yield from (partial(public_table, case) for case in sample)


def score(run: Callable[[], loadstone.Result], without: str = "") -> Score:
    os.environ["LOADSTONE_WITHOUT"] = without
    try:
        result = run()
    except loadstone.NoScheduleFound:
        return Score(math.inf, 1, 0, 0, frozenset())
    finally:
        del os.environ["LOADSTONE_WITHOUT"]
    work, moves = sum(engine.work for engine in result.engines), result.prediction.moved if result.prediction else 0
    return Score(result.makespan, result.gap, work, moves, frozenset(engine.name for engine in result.engines))


def try_engines(options: argparse.Namespace, source: Source) -> dict[str, Trial]:
    table = source()
    return leave_out_engines(options, table.label, shapes.instance_of(table))


def try_ruled_engines(options: argparse.Namespace, seed: int) -> dict[str, Trial]:
    name, problem = problems.draw(seed)
    return leave_out_engines(options, f"{name} {seed}", loadstone.Instance(problem.times, **problem.keywords()))


def leave_out_engines(options: argparse.Namespace, label: str, instance: loadstone.Instance) -> dict[str, Trial]:
    run = partial(loadstone.solve, instance, work_limit=options.work, threads=1, gap=0)
    whole = score(run)
    # Without an engine that never had a turn, the run would be the same.
    ran = whole.engines & RULED_ENGINES if options.rules else whole.engines - NOT_ENGINES
    scores = {name: score(run, name) for name in sorted(ran.intersection(options.only or ran))}
    changes = (f"{name} {one.gap:.3%}" for name, one in scores.items() if one.gap != whole.gap)
    print(f"{label}: gap {whole.gap:.3%}; without", ", ".join(changes) or "any, the same", flush=True)
    return {name: Trial(whole, without) for name, without in scores.items()}


def try_stages(options: argparse.Namespace, source: Source) -> dict[str, Trial]:
    """The plan is made for times in which one job in twenty was 30% shorter."""
    table = source()
    shorter = np.where(np.random.default_rng(options.first).random((table.jobs, 1)) < 0.05, 0.7, 1)
    before = shapes.instance_of(replace(table, times=(table.times * shorter).round(2)))
    plan = loadstone.solve(before, work_limit=options.work // 4, threads=1).assignment
    run = partial(loadstone.replan, shapes.instance_of(table), plan, work_limit=options.work, threads=1)
    whole = score(run)
    scores = {stage: score(run, stage) for stage in options.only or REPLAN_STAGES}
    changes = (f"{stage} {one.moves}" for stage, one in scores.items())
    print(f"{table.label}: {whole.moves} moves; without", ", ".join(changes), flush=True)
    return {stage: Trial(whole, without) for stage, without in scores.items()}


def engine_row(trials: list[Trial]) -> dict[str, object]:
    losses = [without.gap - whole.gap for whole, without in trials]
    work = [without.work / whole.work for whole, without in trials if whole.gap == without.gap == 0]
    return {
        "Tables it ran on": len(trials),
        "Gap wider on": f"{sum(loss > NOTICEABLE for loss in losses)}, by up to {max(0, *losses):.2%}",
        "Narrower on": f"{sum(loss < -NOTICEABLE for loss in losses)}, by up to {abs(min(0, *losses)):.2%}",
        "Mean gap": f"{statistics.fmean(losses):+.3%}",
        "Proofs": f"{sum((without.gap == 0) - (whole.gap == 0) for whole, without in trials):+}",
        "Work to prove": f"{statistics.geometric_mean(work):.2f}" if work else "",
    }


def stage_row(trials: list[Trial]) -> dict[str, object]:
    more = [without.moves - whole.moves for whole, without in trials]
    return {
        "More moves on": sum(count > 0 for count in more),
        "Fewer on": sum(count < 0 for count in more),
        "All moves": f"{sum(more) / max(sum(whole.moves for whole, _ in trials), 1):+.1%}",
        "Mean makespan": f"{statistics.fmean(other.makespan / whole.makespan - 1 for whole, other in trials):+.3%}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.ablation", description=__doc__)
    parser.add_argument("--data", type=Path, help="the folder of the public sets")
    parser.add_argument("--sets", nargs="+", choices=SETS, default=SETS, metavar="SET", help=", ".join(SETS))
    parser.add_argument("--sample", type=int, help="tables from each set; by default all, and 12 of each structure")
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    parser.add_argument("--work", type=int, default=150_000_000, help="the work limit of each run")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="leave out these engines or stages alone")
    parser.add_argument("--replan", action="store_true", help="leave out the stages of replan, not the engines")
    parser.add_argument(
        "--rules", action="store_true", help="leave out the engines under rules, on bench.rules's kinds"
    )
    options = parser.parse_args()
    attempt, summarise = (try_stages, stage_row) if options.replan else (try_engines, engine_row)
    seeds = range(options.first, options.first + 4 * (options.sample or 12))
    trials = defaultdict(list)
    with ProcessPoolExecutor() as pool:
        ruled = pool.map(partial(try_ruled_engines, options), seeds) if options.rules else None
        for done in ruled or pool.map(partial(attempt, options), sources(options)):
            for name, trial in done.items():
                trials[name].append(trial)
    rows = [{"Left out": name, **summarise(done)} for name, done in sorted(trials.items())]
    print("", shapes.markdown(list(rows[0]), (list(row.values()) for row in rows)), sep="\n")


if __name__ == "__main__":
    main()
