"""Works out the numbers of docs/method.md from the page's own table of times, without the solver."""

import itertools
import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linprog

PAGE = (Path(__file__).resolve().parents[2] / "docs/method.md").read_text(encoding="utf-8")


def table(heading):
    """The rows of the table whose header starts so."""
    lines = PAGE[PAGE.index(f"\n| {heading} |") :].strip().split("\n\n")[0].splitlines()
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines[2:]]


def numbers(heading, first_column=1):
    return [[float(cell) for cell in row[first_column:]] for row in table(heading)]


def says(words):
    return words in " ".join(PAGE.split())


JOBS = [row[0] for row in table("Job | fast")]
TIMES = np.array(numbers("Job | fast"), dtype=int)
WEIGHTS = np.array([2, 1])
LEAST = (TIMES * WEIGHTS).min(axis=1)
REDUCED = TIMES * WEIGHTS - LEAST[:, None]
# A schedule is a 0 for each job on fast and a 1 for each on slow. So it is a set of jobs too.
SCHEDULES = [np.array(on_slow) for on_slow in itertools.product((0, 1), repeat=len(JOBS))]


def only(names):
    return np.array([int(job in names) for job in JOBS])


def total_by_machine(values, on_slow):
    return np.array([values[:, 0] @ (1 - on_slow), values[:, 1] @ on_slow])


def loads(on_slow):
    return total_by_machine(TIMES, on_slow)


def weighted_bound(weights):
    return (TIMES * weights).min(axis=1).sum() / sum(weights)


OPTIMUM = min(loads(schedule).max() for schedule in SCHEDULES)


def test_the_schedules_and_the_optimum():
    first, second = loads(only("B")), loads(only("C"))
    assert says(f"the loads are {first[0]} and {first[1]}, so the makespan is {first.max()}.")
    assert says(f"they are {second[0]} and {second[1]}, and the makespan is {second.max()}.")
    assert says(f"Here it is {OPTIMUM}, as trying all {len(SCHEDULES)} schedules")


def test_the_split_is_the_best_solution_of_the_lp():
    # The shares on fast, the shares on slow, then z.
    within_z = [[*TIMES[:, 0], 0, 0, 0, 0, -1], [0, 0, 0, 0, *TIMES[:, 1], -1]]
    whole = np.hstack([np.eye(4), np.eye(4), np.zeros((4, 1))])
    lp = linprog([0] * 8 + [1], A_ub=within_z, b_ub=[0, 0], A_eq=whole, b_eq=[1] * 4)
    assert lp.x[4:8] == pytest.approx([0, 1 / 4, 1, 0])
    assert says("A, D and 3/4 of B on fast, and C and 1/4 of B on slow")
    (a, b, _, d), (_, rest, c, _) = lp.x[:8].reshape(2, 4) * TIMES.T
    assert says(f"{a:g} + {d:g} + {b:g} = {lp.fun:g} and {c:g} + {rest:g} = {lp.fun:g}.")


def test_the_dual_finds_the_weights():
    # Each job's u, then the weights.
    pairs = [[*np.eye(4)[job], *(-time * np.eye(2)[machine])] for (job, machine), time in np.ndenumerate(TIMES)]
    bounds = [(None, None)] * 4 + [(0, None)] * 2
    dual = linprog([-1] * 4 + [0, 0], A_ub=pairs, b_ub=[0] * 8, A_eq=[[0] * 4 + [1, 1]], b_eq=[1], bounds=bounds)
    fast, slow = (Fraction(weight).limit_denominator(100) for weight in dual.x[4:])
    assert says(f"it is {-dual.fun:g}, at the weights {fast} and {slow}.")
    assert dual.x[4:] == pytest.approx(WEIGHTS / WEIGHTS.sum())


def test_the_weighted_bounds():
    assert numbers("Job | Weighted on fast") == np.column_stack([TIMES * WEIGHTS, LEAST]).tolist()
    assert says(f"at least {' + '.join(map(str, LEAST))} = {LEAST.sum()}.")
    assert says(f"at least {LEAST.sum()} / {WEIGHTS.sum()} = {weighted_bound(WEIGHTS):g}.")
    for *weights, bound in numbers("Weight of fast", 0):
        assert weighted_bound(weights) == bound <= OPTIMUM
    assert says(f"the bound {weighted_bound([1, 1])} counts as {math.ceil(weighted_bound([1, 1]))}.")
    assert says(f"makespan {TIMES[3, 1] - 1} could not have D on slow, which takes {TIMES[3, 1]}.")


def test_the_counting_bound():
    first, second, _ = sorted(TIMES[1:].min(axis=1))
    assert says(f"at least {first} + {second} = {first + second}.")


def test_the_knapsacks_rule_out_the_target_below_the_optimum():
    target, worth = OPTIMUM - 1, []
    assert says(f"can every load be {target} or less?")
    assert says("are worth {}, {}, {} and {}, and {} together".format(*LEAST, LEAST.sum()))
    for times, (_, names, time, value) in zip(TIMES.T, table("Machine | Best set"), strict=True):
        worth.append(max(LEAST @ jobs for jobs in SCHEDULES if times @ jobs <= target))
        assert LEAST @ only(names) == int(value) == worth[-1]
        assert times @ only(names) == int(time) <= target
    assert says(f"at most {worth[0]} and slow at most {worth[1]}, which is only {sum(worth)},")
    assert sum(worth) < LEAST.sum()
    assert says(f"The bound rises to {OPTIMUM},")


def test_the_slack_limits_the_waste():
    assert numbers("Job | Reduced cost on fast") == REDUCED.tolist()
    offered = WEIGHTS.sum() * OPTIMUM
    slack = offered - LEAST.sum()
    assert says(f"{WEIGHTS.sum()} \N{MULTIPLICATION SIGN} {OPTIMUM} = {offered} of weighted time")
    assert says(f"need at least {LEAST.sum()}. The {slack} that are left")
    assert says(f"A, which would waste {REDUCED[0, 1]} on slow")
    assert REDUCED[0, 1] > slack
    assert all(total_by_machine(REDUCED, one).sum() <= slack for one in SCHEDULES if loads(one).max() <= OPTIMUM)


def test_a_chain_helps_where_no_single_move_does():
    costs, moved = [], []
    for _, names, *shown in table("Change"):
        schedule = only(names)
        waste, charges = total_by_machine(REDUCED, schedule).sum(), WEIGHTS @ np.maximum(loads(schedule) - OPTIMUM, 0)
        assert [int(cell) for cell in shown] == [*loads(schedule), waste, charges, waste + charges]
        costs.append(waste + charges)
        moved.append("".join(itertools.compress(JOBS, schedule != only("B"))))
    assert moved == ["", *JOBS, "BC"]
    assert costs[-1] < costs[0] < min(costs[1:-1])
    assert says(f"so it costs {costs[0]}.")
    assert says(f"lowers the cost to {costs[-1]} ")
