"""What each engine earns: the gap with and without it, on the tables where it last improved the schedule or bound."""

import argparse
import os
import statistics
from collections import defaultdict
from functools import partial

from bench import shapes
from bench.structures import STRUCTURES, Table, draw

# Stages, which cannot be left out.
NOT_ENGINES = {"counting", "greedy", "lp", "guided"}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.ablation", description=__doc__)
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    parser.add_argument("--count", type=int, default=68)
    parser.add_argument("--most", type=int, default=5, help="tables for each engine")
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()

    led: dict[str, list[tuple[Table, float, float]]] = defaultdict(list)
    for seed in range(options.first, options.first + options.count):
        structure = STRUCTURES[seed % len(STRUCTURES)]
        table = shapes.prepare(structure, f"{structure}-{seed}", partial(draw, structure, seed), options).table
        result = shapes.solve(table, options)
        last_schedule = next(step for step in result.history if step.makespan == result.history[-1].makespan)
        last_bound = next(step for step in result.history if step.lower_bound == result.history[-1].lower_bound)
        for engine in {last_schedule.method, last_bound.method} - NOT_ENGINES:
            led[engine].append((table, result.gap, result.seconds))

    rows = []
    for engine, runs in sorted(led.items()):
        os.environ["LOADSTONE_WITHOUT"] = engine
        tables, gaps, seconds = zip(*runs[: options.most], strict=True)
        without = [shapes.solve(table, options) for table in tables]
        mean_gaps = (statistics.fmean(gaps), statistics.fmean(result.gap for result in without))
        mean_seconds = (statistics.fmean(seconds), statistics.fmean(result.seconds for result in without))
        rows.append([engine, len(runs), *(f"{gap:.3%}" for gap in mean_gaps), *(f"{s:.2f} s" for s in mean_seconds)])
    print(shapes.markdown(["Engine", "Tables led", "Gap with", "Without", "Time with", "Without"], rows))


if __name__ == "__main__":
    main()
