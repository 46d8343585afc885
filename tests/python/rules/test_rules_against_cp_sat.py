import math

import pytest

import loadstone
from bench.rules import peers, problems


@pytest.mark.parametrize("seed", range(24))
def test_optima_and_infeasibility_agree_with_cp_sat(seed):
    _, problem = problems.draw(seed, machines=(4,), each=(4,))
    if seed % 3 == 0:  # Now there may be no schedule.
        problem.capacity = {name: room * 95 // 100 for name, room in problem.capacity.items()}
    optimum, bound = peers.cp_sat(problem, None, 120, 1)
    assert optimum == bound
    keywords = {"gap": 0, "work_limit": 10**10, "threads": 1, **problem.keywords()}
    if optimum == math.inf:
        with pytest.raises(loadstone.Infeasible):
            loadstone.solve(problem.times, **keywords)
        return
    result = loadstone.solve(problem.times, proof=True, **keywords)
    assert result.status == "optimal"
    assert problem.makespan(result.assignment) == result.makespan == result.lower_bound == optimum
    assert loadstone.check_proof(result.instance, result.proof).status == "holds"
