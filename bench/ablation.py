"""What each engine, and each stage of `replan`, earns: every table is solved with all of them, then without each.

Runs are on one thread under a work limit, so they repeat exactly, however busy the machine is.
"""

import argparse
import os
import random
import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

import loadstone
from bench import instances, shapes
from bench.structures import STRUCTURES, Table, dense_table, draw

SETS = (*instances.SETS, *STRUCTURES)
REPLAN_STAGES = ("shortest chains", "repair", "fewer moves", "capped search", "polish")
# These run before the engines or between their rounds, and cannot be left out.
NOT_ENGINES = {"counting", "greedy", "guided"}
# Two gaps differ if they are further apart than this.
NOTICEABLE = 1e-4


@dataclass(frozen=True)
class Trial:
    """One table, with a part and without it."""

    whole: loadstone.Result
    without: loadstone.Result


def tables(options: argparse.Namespace) -> Iterator[Table]:
    for name in options.sets:
        if name in STRUCTURES:
            yield from (draw(name, options.first + index) for index in range(options.sample or 12))
            continue
        cases = instances.load_set(name, options.data)
        for case in random.Random(options.first).sample(cases, min(options.sample or len(cases), len(cases))):
            yield replace(dense_table(instances.read_times(case.path, name), case.count), label=f"{name} {case.name}")


def leaving_out(part: str, run: Callable[[], loadstone.Result]) -> loadstone.Result:
    os.environ["LOADSTONE_WITHOUT"] = part
    try:
        return run()
    finally:
        del os.environ["LOADSTONE_WITHOUT"]


def work_of(result: loadstone.Result) -> int:
    return sum(engine.work for engine in result.engines)


def moves_of(result: loadstone.Result) -> int:
    return result.prediction.moved if result.prediction else 0


def engine_row(name: str, trials: list[Trial]) -> list[object]:
    losses = [trial.without.gap - trial.whole.gap for trial in trials]
    solved = [trial for trial in trials if trial.whole.gap == trial.without.gap == 0]
    work = [work_of(trial.without) / work_of(trial.whole) for trial in solved]
    return [
        name,
        len(trials),
        f"{sum(loss > NOTICEABLE for loss in losses)}, by up to {max(0, *losses):.2%}",
        f"{sum(loss < -NOTICEABLE for loss in losses)}, by up to {abs(min(0, *losses)):.2%}",
        f"{sum((trial.without.gap == 0) - (trial.whole.gap == 0) for trial in trials):+}",
        f"{statistics.geometric_mean(work):.2f}" if work else "",
    ]


def ablate_engines(options: argparse.Namespace) -> None:
    trials: dict[str, list[Trial]] = {}
    for table in tables(options):
        run = partial(loadstone.solve, shapes.instance_of(table), work_limit=options.work, threads=1, gap=0)
        whole = run()
        # Without an engine that never had a turn, the run would be the same.
        ran = {engine.name for engine in whole.engines} - NOT_ENGINES
        results = {name: leaving_out(name, run) for name in sorted(ran) if name in (options.only or ran)}
        for name, without in results.items():
            trials.setdefault(name, []).append(Trial(whole, without))
        changes = (f"{name} {one.gap:.3%}" for name, one in results.items() if one.gap != whole.gap)
        print(f"{table.label}: gap {whole.gap:.3%}; without", ", ".join(changes) or "any, the same", flush=True)
    headings = ["Left out", "Tables it ran on", "Gap wider on", "Narrower on", "Proofs", "Work to prove"]
    print("", shapes.markdown(headings, (engine_row(*item) for item in sorted(trials.items()))), "", sep="\n")


def ablate_replan(options: argparse.Namespace) -> None:
    """The plan is made for times in which one job in twenty was 30% shorter."""
    trials: dict[str, list[Trial]] = {stage: [] for stage in REPLAN_STAGES}
    for table in tables(options):
        shorter = np.where(np.random.default_rng(options.first).random((table.jobs, 1)) < 0.05, 0.7, 1)
        before = shapes.instance_of(replace(table, times=(table.times * shorter).round(2)))
        plan = loadstone.solve(before, work_limit=options.work // 4, threads=1).assignment
        run = partial(loadstone.replan, shapes.instance_of(table), plan, work_limit=options.work, threads=1)
        whole = run()
        for stage, done in trials.items():
            done.append(Trial(whole, leaving_out(stage, run)))
        changes = (f"{stage} {moves_of(done[-1].without)}" for stage, done in trials.items())
        print(f"{table.label}: {moves_of(whole)} moves; without", ", ".join(changes), flush=True)
    rows = []
    for stage, done in trials.items():
        more = [moves_of(trial.without) - moves_of(trial.whole) for trial in done]
        longer = statistics.fmean(trial.without.makespan / trial.whole.makespan - 1 for trial in done)
        total = sum(more) / max(sum(moves_of(trial.whole) for trial in done), 1)
        rows.append([stage, sum(n > 0 for n in more), sum(n < 0 for n in more), f"{total:+.1%}", f"{longer:+.3%}"])
    print("", shapes.markdown(["Left out", "More moves on", "Fewer on", "All moves", "Mean makespan"], rows), sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.ablation", description=__doc__)
    parser.add_argument("--data", type=Path, help="the folder of the public sets")
    parser.add_argument("--sets", nargs="+", choices=SETS, default=SETS, metavar="SET", help=", ".join(SETS))
    parser.add_argument("--sample", type=int, help="tables from each set; by default all, and 12 of each structure")
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    parser.add_argument("--work", type=int, default=250_000_000, help="the work limit of each run")
    parser.add_argument("--only", nargs="+", metavar="ENGINE", help="leave out these engines alone")
    parser.add_argument("--replan", action="store_true", help="leave out the stages of replan, not the engines")
    options = parser.parse_args()
    (ablate_replan if options.replan else ablate_engines)(options)


if __name__ == "__main__":
    main()
