"""The greedy rule, CP-SAT and HiGHS. Run as a program, one peer a process: their libraries clash.

Both solvers get the assignment model, the greedy schedule as a start and an upper bound, no pair longer than that, a
whole-number makespan where times allow, and copies' symmetry broken. Their clock starts after the model is built.
"""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt

from bench.instances import Case, Times, makespan

Schedule = npt.NDArray[np.int64]
Outcome = dict[str, Any]


def longest_first(times: Times) -> Schedule:
    return np.argsort(-times.min(axis=1), kind="stable")


def greedy(times: Times) -> Schedule:
    """Ties go to the first copy, so the k-th longest job is on one of the first k copies."""
    loads = np.zeros(times.shape[1])
    schedule = np.zeros(len(times), dtype=np.int64)
    for job in longest_first(times):
        machine = schedule[job] = np.argmin(loads + times[job])
        loads[machine] += times[job, machine]
    return schedule


def allowed_pairs(times: Times, copies: int, upper: float) -> npt.NDArray[np.bool_]:
    rank = np.argsort(longest_first(times))
    return np.asarray((times <= upper) & (np.arange(times.shape[1]) % copies <= rank[:, None]))


def run_greedy(times: Times, copies: int, seconds: float, threads: int) -> Outcome:
    start = time.perf_counter()
    schedule = greedy(times)
    return {
        "assignment": schedule.tolist(),
        "trace": [(time.perf_counter() - start, makespan(times, schedule.tolist()))],
    }


def run_cp_sat(
    times: Times,
    copies: int,
    seconds: float,
    threads: int,
    start: Schedule | None = None,
    on_built: Callable[[], None] = lambda: None,
) -> Outcome:
    from ortools.sat.python import cp_model

    finite = np.where(np.isfinite(times), times, 0)
    scale = next((10**d for d in range(6) if np.abs(finite * 10**d - np.rint(finite * 10**d)).max() < 1e-4), 10**6)
    ticks = np.rint(times * scale)
    start = greedy(times) if start is None else start
    upper = int(makespan(ticks, start.tolist()))
    allowed = allowed_pairs(ticks, copies, upper)
    model = cp_model.CpModel()
    end = model.new_int_var(0, upper, "")
    chosen = {(job, machine): model.new_bool_var("") for job, machine in np.argwhere(allowed).tolist()}
    for job, row in enumerate(allowed):
        model.add_exactly_one(chosen[job, machine] for machine in np.flatnonzero(row).tolist())
    for machine, column in enumerate(allowed.T):
        jobs = np.flatnonzero(column).tolist()
        model.add(
            cp_model.LinearExpr.weighted_sum(
                [chosen[j, machine] for j in jobs], ticks[jobs, machine].astype(int).tolist()
            )
            <= end
        )
    for (job, machine), variable in chosen.items():
        model.add_hint(variable, bool(start[job] == machine))
    model.add_hint(end, upper)
    model.minimize(end)

    trace = [(0.0, upper / scale)]
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = threads

    class Tracer(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            trace.append((self.wall_time, self.objective_value / scale))

    on_built()
    status = solver.solve(model, Tracer())
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        for (job, machine), variable in chosen.items():
            if solver.boolean_value(variable):
                start[job] = machine
    return {
        "assignment": start.tolist(),
        "trace": trace,
        "bound": solver.best_objective_bound / scale,
        "optimal": status == cp_model.OPTIMAL,
    }


def run_highs(
    times: Times,
    copies: int,
    seconds: float,
    threads: int,
    start: Schedule | None = None,
    on_built: Callable[[], None] = lambda: None,
) -> Outcome:
    import highspy

    jobs, machines = times.shape
    start = greedy(times) if start is None else start
    upper = makespan(times, start.tolist())
    job, machine = np.nonzero(allowed_pairs(times, copies, upper))
    pair_times = times[job, machine]
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(job) + 1, jobs + machines
    model.col_cost_ = np.append(np.zeros(len(job)), 1)
    model.col_lower_, model.col_upper_ = np.zeros(len(job) + 1), np.append(np.ones(len(job)), upper * (1 + 1e-12))
    model.row_lower_ = np.append(np.ones(jobs), np.full(machines, -np.inf))
    model.row_upper_ = np.append(np.ones(jobs), np.zeros(machines))
    model.a_matrix_.start_ = np.append(2 * np.arange(len(job) + 1), 2 * len(job) + machines)
    model.a_matrix_.index_ = np.append(np.stack([job, jobs + machine], axis=1), jobs + np.arange(machines))
    model.a_matrix_.value_ = np.append(np.stack([np.ones(len(job)), pair_times], axis=1), -np.ones(machines))
    kind = highspy.HighsVarType
    model.integrality_ = [kind.kInteger] * len(job) + [
        kind.kInteger if (pair_times % 1 == 0).all() else kind.kContinuous
    ]

    solver = highspy.Highs()
    for option, value in {
        "output_flag": False,
        "time_limit": float(seconds),
        "threads": threads,
        "parallel": "on",
        "mip_rel_gap": 0.0,
    }.items():
        solver.setOptionValue(option, value)
    solver.passModel(model)
    hint = highspy.HighsSolution()
    hint.col_value = np.append(start[job] == machine, upper)
    solver.setSolution(hint)
    trace = [(0.0, upper)]
    on_built()
    began = time.perf_counter()

    def keep(event: Any) -> None:
        # HiGHS may overrun its limit; what it finds late does not count.
        if (elapsed := time.perf_counter() - began) <= seconds * 1.05:
            taken = np.asarray(event.data_out.mip_solution)[:-1] > 0.5
            start[job[taken]] = machine[taken]
            trace.append((elapsed, makespan(times, start.tolist())))

    solver.cbMipImprovingSolution.subscribe(keep)
    solver.run()
    optimal = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return {
        "assignment": start.tolist(),
        "trace": trace,
        "bound": max(solver.getInfo().mip_dual_bound, 0),
        "optimal": optimal,
    }


PEERS: dict[str, Callable[[Times, int, float, int], Outcome]] = {
    "greedy": run_greedy,
    "cp-sat": run_cp_sat,
    "highs": run_highs,
}

if __name__ == "__main__":
    peer, set_name, path, count, limit, workers = sys.argv[1:]
    case = Case(set_name, path, Path(path), int(count))
    print(json.dumps(PEERS[peer](case.times(), case.count, float(limit), int(workers))))
