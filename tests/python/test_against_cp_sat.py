import numpy as np
import pytest
from ortools.sat.python import cp_model

import loadstone


def optimum(times):
    model = cp_model.CpModel()
    end = model.new_int_var(0, int(times.sum()), "")
    chosen = np.array([[model.new_bool_var("") for _ in row] for row in times])
    for row in chosen:
        model.add_exactly_one(row)
    for column, of_machine in zip(chosen.T, times.T, strict=True):
        model.add(cp_model.LinearExpr.weighted_sum(list(column), of_machine.tolist()) <= end)
    model.minimize(end)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False  # Its handler would outlive it, and break the Ctrl-C tests.
    solver.parameters.linearization_level = 2
    assert solver.solve(model) == cp_model.OPTIMAL
    return solver.objective_value


@pytest.mark.parametrize("seed", range(48))
def test_proofs_agree_with_cp_sat(seed):
    family, jobs, low, high = [
        ("uniform", 40, 1, 100),
        ("uniform", 20, 100, 200),
        ("uniform", 24, 1, 10**7),
        ("job-correlated", 18, 1, 100),
        ("machine-correlated", 20, 1, 100),
        ("uniform", 15, 10**6, 2 * 10**6),
    ][seed % 6]
    table = loadstone.generate(family, jobs=jobs, machines=3 + seed % 4 // 2, seed=seed, min=low, max=high)
    instance = loadstone.Instance(table, count={"M1": 1 + seed // 6 % 2})
    result = loadstone.solve(instance, gap=0, work_limit=10**10)
    assert result.status == "optimal"
    assert result.makespan == result.lower_bound == optimum(instance.to_numpy().astype(int))
