"""Redraws the paper's figures. An interrupted run goes on from its log; delete the folder to start afresh."""

import argparse
from pathlib import Path

from experiments.figures import draw_quality, draw_running_time, means_of, write_table
from experiments.measure import measure
from experiments.plan import FULL, TINY


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m experiments", description=__doc__)
    parser.add_argument(
        "--out", type=Path, default=Path("build/experiments"), help="folder for the log and the figures"
    )
    parser.add_argument("--tiny", action="store_true", help="a version that takes seconds")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler to run on")
    arguments = parser.parse_args()
    plan = TINY if arguments.tiny else FULL
    arguments.out.mkdir(parents=True, exist_ok=True)
    measurements = measure(
        plan, arguments.out / ("tiny.jsonl" if arguments.tiny else "runs.jsonl"), arguments.scheduler
    )
    means = means_of(measurements)
    write_table(means, arguments.out / "means.csv")
    draw_quality(plan, means, arguments.out / "paper-quality.png")
    draw_running_time(plan, means, arguments.out / "paper-running-time.png")
    capped = sum(measurement.capped for measurement in measurements.values())
    print(f"{len(measurements) - capped} runs kept their bounds and {capped} were capped. See {arguments.out}")


if __name__ == "__main__":
    main()
