"""What people use today under rules: a greedy rule, and a CP-SAT model that starts from it."""

import math

import numpy as np
from ortools.sat.python import cp_model

from bench.rules.problems import Ints, Problem


def greedy(problem: Problem) -> Ints | None:
    """The better of longest first and largest first, each job where it fits and ends soonest."""

    def place(sizes: Ints) -> Ints | None:
        held: list[list[int]] = [[] for _ in problem.types]
        loads, schedule = np.zeros(len(held)), np.zeros(len(sizes), np.int64)
        for job in np.argsort(-sizes, kind="stable").tolist():
            end, chosen = math.inf, 0
            # Setups only add to these, so the search can stop early.
            hopes = loads + problem.times[job, problem.types]
            for at in np.argsort(hopes, kind="stable").tolist():
                if hopes[at] >= end:
                    break
                end, chosen = min((end, chosen), (problem.load([*held[at], job], problem.types[at]), at))
            if end == math.inf:
                return None
            held[chosen].append(job)
            loads[chosen], schedule[job] = end, chosen
        return schedule

    found = [
        schedule for schedule in map(place, [problem.times.min(1), *problem.demand.values()]) if schedule is not None
    ]
    return min(found, key=problem.makespan, default=None)


def cp_sat(problem: Problem, start: Ints | None, seconds: float, threads: int) -> tuple[float, float]:
    """Its makespan and bound. Both are infinite if it proves that there is no schedule."""
    model = cp_model.CpModel()
    first = math.inf if start is None else problem.makespan(start)
    end = model.new_int_var(0, int(min(first, problem.times.sum() + problem.setup_times.sum())), "")
    chosen = np.array([[model.new_bool_var("") for _ in problem.types] for _ in problem.times])
    for job, row in enumerate(chosen):
        model.add_exactly_one(row)
        for at in range(0 if start is None else len(row)):
            model.add_hint(row[at], bool(start is not None and start[job] == at))
    total = cp_model.LinearExpr.weighted_sum
    for column, kind in zip(chosen.T, problem.types, strict=True):
        paid = [model.new_bool_var("") for _ in problem.setup_times]
        for job, setups in enumerate(problem.needs):
            for setup in setups:
                model.add_implication(column[job], paid[setup])
        times = [*problem.times[:, kind].tolist(), *(int(row[kind]) for row in problem.setup_times)]
        model.add(total([*column, *paid], times) <= end)
        if problem.max_jobs:
            model.add(sum(column) <= problem.max_jobs)
        for name, room in problem.capacity.items():
            model.add(total(list(column), problem.demand[name].tolist()) <= int(room[kind]))
        for label in () if problem.apart is None else set(problem.apart):
            model.add_at_most_one(column[problem.apart == label])
    model.minimize(end)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    solver.parameters.catch_sigint_signal = False
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        return math.inf, math.inf
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return first, solver.best_objective_bound
    schedule = np.array([[solver.value(pair) for pair in row] for row in chosen]).argmax(1)
    return problem.makespan(schedule), solver.best_objective_bound
