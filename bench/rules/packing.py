"""The fewest machines under rules, beside published values."""

import argparse
import csv
import json
import shlex
import subprocess
from collections import Counter
from pathlib import Path

from bench.instances import PROGRAM


def fewest_machines(folder: Path, arguments: list[str], seconds: float, threads: int) -> tuple[int, bool] | None:
    """The count and whether it is proved; None if the input is refused. The schedule goes through the checker."""
    limits = [f"--time-limit={seconds}", f"--threads={threads}", "--gap=1"]
    done = subprocess.run([PROGRAM, "solve", *arguments, *limits, "--json"], cwd=folder, capture_output=True, text=True)
    if done.returncode != 0:
        print(folder.name, done.stderr.strip())
        return None
    result = json.loads(done.stdout)
    count = len(result["machines"])
    check = [str(PROGRAM), "check", arguments[0], "-", *arguments[1:], f"--count={count}"]
    subprocess.run(check, cwd=folder, input=done.stdout, stdout=subprocess.DEVNULL, text=True, check=True)
    return count, result["deadline"]["proved_fewest"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.rules.packing", description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder that holds packing/")
    parser.add_argument("--sets", nargs="+", default=["vector", "classes", "pages"])
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    for name in arguments.sets:
        tally: Counter[str] = Counter()
        folder = arguments.data / "packing" / name
        for row in csv.DictReader((folder / "best_known.csv").read_text(encoding="utf-8").splitlines()):
            found = fewest_machines(
                folder / row["folder"], shlex.split(row["arguments"]), arguments.seconds, arguments.threads
            )
            tally["known optima"] += int(row["claimed_optimal"])
            if found is None:
                tally["refused"] += 1
                continue
            (count, is_proved), best = found, int(row["best_known"])
            if is_proved and count > best:
                raise SystemExit(f"{row['folder']}: {count} is claimed the fewest, but {best} is published")
            if count != best:
                print(row["folder"], count, "published", best, "heuristic", row["published_heuristic"], flush=True)
            tally["better" if count < best else "equal" if count == best else "worse"] += 1
            tally["worse than the heuristic"] += count > int(row["published_heuristic"])
            tally["known optima reached"] += int(row["claimed_optimal"]) and count <= best
            tally["proved"] += is_proved
        print(name, dict(tally), flush=True)


if __name__ == "__main__":
    main()
