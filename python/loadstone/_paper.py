"""The parts of the paper that `solve` does not reach by itself. docs/paper.md has the symbols."""

import time
from typing import Any, Literal, NamedTuple

from loadstone import _core
from loadstone._arrays import Indexes
from loadstone._assignments import as_prediction, as_schedule
from loadstone._instance import as_instance
from loadstone._result import Result
from loadstone._solve import run


class PredictionErrors(NamedTuple):
    """The paper's error measures at the target T, under the names that `loadstone errors` gives them."""

    target: float
    missed: int
    false_negative: float
    false_negative_after_budget: float
    false_positive: float
    edit_error: float
    edit_false_negative: float
    edit_false_positive: float
    edit_distance: int
    bound: float
    edit_bound: float


def guided_completion(
    times: Any,
    target: float,
    *,
    prediction: Any = None,
    algorithm: Literal["guided", "guided-edit"] = "guided",
    epsilon: float = 0.01,
    budget: int = 1,
    time_limit: float | None = None,
    work_limit: int | None = None,
    threads: int | None = None,
    pin: Any = None,
    **reading: Any,
) -> Result:
    """Algorithm 1, the inner layer, for the target makespan T. The keywords are those of `solve`."""
    if algorithm not in ("guided", "guided-edit"):
        raise ValueError(f"algorithm is {algorithm!r}, but the inner layer is 'guided' or 'guided-edit'")
    started = time.perf_counter()
    search = {"prediction": prediction, "algorithm": algorithm, "epsilon": epsilon, "budget": budget, "pin": pin}
    limits = {"time_limit": time_limit, "work_limit": work_limit, "threads": threads}
    instance = as_instance(times, **reading)
    return run(instance, search | limits | {"gap": 0, "seed": 0, "max_moves": None}, started, target=target)


def measure_errors(
    times: Any,
    prediction: Any,
    reference: Any,
    *,
    epsilon: float = 0.01,
    budget: int = 1,
    target: float | None = None,
    **reading: Any,
) -> PredictionErrors:
    """How far a prediction is from a reference schedule. The target defaults to the reference's makespan."""
    instance = as_instance(times, **reading)
    predicted, schedule = as_prediction(instance, prediction), as_schedule(instance, reference, "reference")
    return PredictionErrors(*_core.measure_errors(instance._core, predicted, schedule, epsilon, budget, target))


def corrupt_schedule(
    times: Any,
    schedule: Any,
    *,
    false_negative_rate: float = 0,
    false_positive_rate: float = 0,
    epsilon: float = 0.01,
    seed: int = 0,
    **reading: Any,
) -> Indexes:
    """The paper's synthetic prediction: a schedule's heavy part, with a share left out and a share misplaced."""
    if seed < 0:
        raise ValueError(f"seed is {seed}, but it must be 0 or more")
    instance = as_instance(times, **reading)
    machines = as_schedule(instance, schedule, "schedule")
    return _core.corrupt_schedule(instance._core, machines, false_negative_rate, false_positive_rate, epsilon, seed)
