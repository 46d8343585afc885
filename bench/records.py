"""Schedules that beat a published value. As a program, rechecks them: python -m bench.records --data DIR"""

import argparse
import json
import lzma
from functools import partial
from pathlib import Path

from bench.instances import PUBLIC_SETS, Case, load_set, makespan

STORE = Path(__file__).with_name("records") / "schedules.json.xz"


def _load() -> dict[str, list[int]]:
    """For each instance, the machine of each job, from 0, with a type's copies side by side."""
    return dict(json.loads(lzma.decompress(STORE.read_bytes()))) if STORE.exists() else {}


def keep(schedules: dict[Case, list[int]]) -> None:
    records = _load()
    for case, schedule in schedules.items():
        key, times = f"{case.set}/{case.name}", case.times()
        best = min([records.pop(key, schedule), schedule], key=partial(makespan, times))
        # A record goes once a published value matches it.
        if case.best_known is not None and makespan(times, best) < case.best_known * (1 - 1e-9):
            records[key] = best
    STORE.parent.mkdir(exist_ok=True)
    STORE.write_bytes(lzma.compress(json.dumps(records, sort_keys=True, separators=(",", ":")).encode()))


def recheck(data: Path) -> None:
    records = _load()
    cases = {f"{case.set}/{case.name}": case for name in PUBLIC_SETS for case in load_set(name, data)}
    for key in sorted(records.keys() & cases.keys()):
        case = cases[key]
        value = makespan(case.times(), records[key])
        if case.best_known is None or value >= case.best_known:
            raise SystemExit(f"{key}: {value} does not beat {case.best_known}")
        print(
            f"{key}: {value:.10g} against {case.best_known:.10g}{', claimed optimal' if case.claimed_optimal else ''}"
        )
    print(f"{len(records.keys() & cases.keys())} of {len(records)} records rechecked")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="folder with a folder for each public set")
    recheck(parser.parse_args().data)
