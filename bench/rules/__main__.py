"""Loadstone beside the greedy rule and CP-SAT, on random problems under rules."""

import argparse
import math
import statistics
from collections import defaultdict

import numpy as np

import loadstone
from bench.rules import peers, problems


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.rules", description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=24)
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--peer-seconds", type=float, default=5, help="0 leaves CP-SAT out")
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    rows: dict[str, list[tuple[float, float, float]]] = defaultdict(list)
    for seed in range(arguments.first, arguments.first + arguments.count):
        name, problem = problems.draw(seed)
        result = loadstone.solve(
            problem.times, time_limit=arguments.seconds, threads=arguments.threads, **problem.keywords()
        )
        start = peers.greedy(problem)
        greedy = math.inf if start is None else problem.makespan(start)
        rival = (
            peers.cp_sat(problem, start, arguments.peer_seconds, arguments.threads)[0]
            if arguments.peer_seconds
            else greedy
        )
        if problem.makespan(result.assignment.astype(np.int64)) != result.makespan or result.lower_bound > rival:
            raise SystemExit(f"seed {seed}: the schedule or the bound is false")
        rows[name].append((result.gap, greedy / result.makespan - 1, rival / result.makespan - 1))
        print(
            seed,
            name,
            f"{len(problem.times)}x{len(problem.types)}",
            result.makespan,
            result.lower_bound,
            greedy,
            rival,
            flush=True,
        )

    def behind(excesses: tuple[float, ...]) -> str:
        valid = [excess for excess in excesses if excess < math.inf]
        mean = f"{statistics.mean(valid):+.1%} (least {min(valid):+.2%})" if valid else ""
        return mean + (f"; no schedule on {len(excesses) - len(valid)}" if len(valid) < len(excesses) else "")

    print("\n| Structure | Within a proved 2% | Largest gap | Greedy | CP-SAT |\n" + "|---" * 5 + "|")
    for name, runs in rows.items():
        gaps, greedies, rivals = zip(*runs, strict=True)
        close = f"{sum(gap <= 0.02 for gap in gaps)} of {len(gaps)}"
        print(f"| {name} | {close} | {max(gaps):.1%} | {behind(greedies)} | {behind(rivals)} |")


if __name__ == "__main__":
    main()
