"""What a user could run instead on a table of bench.structures: best fit, CP-SAT and HiGHS.

As a program, it runs one solver on one stored table.
"""

import bisect
import json
import math
import select
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from bench import peers
from bench.instances import ROOT
from bench.peers import Outcome, Schedule, longest_first
from bench.structures import Table

SOLVERS = {"cp-sat": peers.run_cp_sat, "highs": peers.run_highs}
BUILD_SECONDS = 20
MOST_MODEL_CELLS = 20_000_000


def _machine(table: Table, job: int, option: int) -> int:
    return option if table.allowed is None else int(table.allowed[job, option])


def greedy(table: Table) -> Schedule:
    """The rule of bench.peers, for sparse tables and busy machines too."""
    loads, schedule = table.busy.copy(), np.zeros(table.jobs, dtype=np.int64)
    for job in longest_first(table.times).tolist():
        machines, times = table.options(job)
        option = int((loads[machines] + times).argmin())
        machine = schedule[job] = _machine(table, job, option)
        loads[machine] += times[option]
    return schedule


def fit_by_scanning(table: Table, order: list[int], target: float) -> Schedule | None:
    room, schedule = target - table.busy, np.zeros(table.jobs, dtype=np.int64)
    for job in order:
        machines, times = table.options(job)
        left = room[machines] - times
        left[left < 0] = math.inf
        option = int(left.argmin())
        if left[option] == math.inf:
            return None
        machine = schedule[job] = _machine(table, job, option)
        room[machine] = left[option]
    return schedule


def fit_by_type(table: Table, order: list[int], target: float) -> Schedule | None:
    """The same schedule as by scanning, from each type's copies kept in order of room."""
    everyone = list(zip((target - table.busy).tolist(), range(table.machines), strict=True))
    rooms = [sorted(everyone[first : first + table.copies]) for first in range(0, table.machines, table.copies)]
    schedule = np.zeros(table.jobs, dtype=np.int64)
    for job in order:
        fits = [
            (copies[at][0] - time, copies[at][1], at)
            for copies, time in zip(rooms, table.times[job].tolist(), strict=True)
            if (at := bisect.bisect_left(copies, (time, -1))) < table.copies
        ]
        if not fits:
            return None
        left, machine, at = min(fits)
        schedule[job] = machine
        del rooms[machine // table.copies][at]
        bisect.insort(rooms[machine // table.copies], (left, machine))
    return schedule


def best_fit(table: Table) -> Schedule:
    """Longest job first to the machine that it leaves least room on, under bisection on the makespan."""
    fit = fit_by_type if table.copies >= 20 * table.times.shape[1] else fit_by_scanning
    order, shortest = longest_first(table.times).tolist(), table.times.min(axis=1)
    low = float(max((shortest.sum() + table.busy.sum()) / table.machines, shortest.max(), table.busy.max()))
    high = 1.25 * low
    while (best := fit(table, order, high)) is None:
        low, high = high, 1.5 * high
    while high - low > 2e-5 * high:
        target = (low + high) / 2
        if (schedule := fit(table, order, target)) is None:
            low = target
        else:
            best, high = min(best, schedule, key=table.makespan), target
    return best


def run_solver(solver: str, table: Table, path: Path, seconds: float, threads: int) -> Outcome:
    """A solver that cannot build its model in time, overruns badly or crashes is left with its greedy start."""

    def stopped(reason: str) -> Outcome:
        return {"assignment": greedy(table).tolist(), "stopped": reason}

    if table.jobs * table.machines > MOST_MODEL_CELLS:
        return stopped("too large")
    with tempfile.TemporaryDirectory() as folder:
        answer = Path(folder) / "outcome.json"
        command = [sys.executable, "-m", "bench.rivals", *map(str, (solver, path, seconds, threads, answer))]
        with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as process:
            assert process.stdout is not None
            try:
                if not select.select([process.stdout], [], [], BUILD_SECONDS)[0]:
                    return stopped("too large")
                process.communicate(timeout=2 * seconds + 10)
            except subprocess.TimeoutExpired:
                return stopped("overran")
            finally:
                process.kill()
        if process.returncode > 0:
            raise RuntimeError(f"{solver} failed on {table.label}")
        return stopped("crashed") if process.returncode else dict(json.loads(answer.read_text(encoding="utf-8")))


def _solve_here(solver: str, table: Table, seconds: float, threads: int) -> Outcome:
    """A busy machine's earlier work becomes a job that can run nowhere else, and its copies then differ."""
    busy = np.flatnonzero(table.busy)
    earlier = np.where(busy[:, None] == np.arange(table.machines), table.busy, math.inf)
    outcome = SOLVERS[solver](
        np.vstack([table.dense(), earlier]),
        1 if busy.size else table.copies,
        seconds,
        threads,
        start=np.append(greedy(table), busy),
        on_built=lambda: print("built", flush=True),
    )
    return outcome | {"assignment": outcome["assignment"][: table.jobs]}


if __name__ == "__main__":
    name, source, limit, workers, destination = sys.argv[1:]
    found = _solve_here(name, Table.load(Path(source)), float(limit), int(workers))
    Path(destination).write_text(json.dumps(found), encoding="utf-8")
