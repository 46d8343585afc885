"""Training."""

from collections.abc import Iterable
from concurrent.futures import Executor
from typing import Any

import numpy as np

from loadstone._arrays import Indexes
from loadstone._assignments import as_schedule
from loadstone._checking import check
from loadstone._instance import Instance, as_instance
from loadstone._many import solve_many
from loadstone._result import Result
from loadstone.learn._features import History, Pairs, pairs_of, quick_schedule, remember
from loadstone.learn._predictor import Predictor, above, likeliest, train

_HELD_OUT_SHARE = 0.25
# The last abstains always. Of equally good ones the first is taken, which says the most.
_THRESHOLDS = (0, 0.2, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.01)
# Enough for `guided` to finish on tables of some thousands of jobs, and a cap beyond.
_WORK_TO_JUDGE = 300_000_000


def fit(
    instances: Iterable[Any],
    schedules: Iterable[Any] | None = None,
    *,
    time_limit: float = 1,
    seed: int = 0,
    executor: Executor | str | None = None,
    progress: bool | None = None,
    **reading: Any,
) -> Predictor:
    """Learns where jobs go, and how sure to be before saying so.

    Args:
        instances: At least two, oldest first, each in any form that `solve` takes. Sizes may differ.
        schedules: One an instance, in any form that a prediction takes. Where it is None, the instance is solved.
        time_limit: Seconds for each such solve.
        seed: For those solves and for the trees.
        executor, progress: As for `solve_many`.
        **reading: Keywords of `read_instance`, for every instance.

    The newest quarter is held out to choose the threshold: the one under which `guided` does best there.
    """
    tables = [as_instance(times, **reading) for times in instances]
    given = [None] * len(tables) if schedules is None else list(schedules)
    if len(tables) < 2:
        raise ValueError(f"learning needs at least 2 instances, one of them to hold out, but got {len(tables)}")
    if len(given) != len(tables):
        raise ValueError(
            f"there are {len(given)} schedules for {len(tables)} instances; use None for one that is missing"
        )
    running: dict[str, Any] = {"executor": executor, "progress": progress}

    known = {at: _valid(tables[at], schedule, at) for at, schedule in enumerate(given) if schedule is not None}
    unsolved = [at for at in range(len(tables)) if at not in known]
    # Of the many equally good schedules, the one nearest to what the features show is the least noisy label.
    tasks = [{"times": tables[at], "prediction": quick_schedule(tables[at])} for at in unsolved]
    solved = _succeeded(solve_many(tasks, time_limit=time_limit, seed=seed, **running))
    known |= {at: result.assignment for at, result in zip(unsolved, solved, strict=True)}

    # Each day sees only the days before it, as it will when predicting.
    history: History = {}
    days = []
    for at, instance in enumerate(tables):
        days.append((pairs_of(instance, history), known[at]))
        remember(history, instance, known[at])

    split = len(days) - max(1, round(_HELD_OUT_SHARE * len(days)))
    trees = _train_on(days[:split], seed)
    threshold = _best_threshold(trees, tables[split:], [pairs for pairs, _ in days[split:]], running)
    return Predictor(threshold, trees, history)


def _valid(instance: Instance, schedule: Any, at: int) -> Indexes:
    machines = as_schedule(instance, schedule, f"schedules[{at}]")
    if faults := check(instance, machines).faults:
        raise ValueError(f"schedules[{at}] does not fit its instance: {faults[0]}")
    return machines


def _succeeded(results: list[Result | Exception]) -> list[Result]:
    for result in results:
        if isinstance(result, Exception):
            raise result
    return [result for result in results if isinstance(result, Result)]


def _train_on(days: list[tuple[Pairs, Indexes]], seed: int) -> str:
    values = np.vstack([pairs.values for pairs, _ in days])
    if not len(values):
        raise ValueError("there is nothing to learn from: every job takes no time somewhere")
    labels = np.concatenate([schedule[pairs.job] == pairs.machine for pairs, schedule in days])
    # Only heavy jobs are ever fixed, so thousands of tiny ones must not outvote them.
    weights = np.concatenate([np.clip(pairs.columns(["job_heaviness"])[:, 0] / 0.02, 0.01, 1) for pairs, _ in days])
    return train(values, labels, weights, seed)


def _best_threshold(trees: str, instances: list[Instance], pairs: list[Pairs], running: dict[str, Any]) -> float:
    tasks = []
    for instance, of_instance in zip(instances, pairs, strict=True):
        machines, confidence = likeliest(trees, of_instance, instance.num_jobs)
        tasks += [
            {"times": instance, "prediction": above(threshold, machines, confidence)} for threshold in _THRESHOLDS
        ]
    results = _succeeded(solve_many(tasks, algorithm="guided", work_limit=_WORK_TO_JUDGE, **running))
    makespans = np.array([result.makespan for result in results]).reshape(len(instances), len(_THRESHOLDS))
    best = makespans.min(axis=1, keepdims=True)
    return float(_THRESHOLDS[int(np.argmin((makespans / np.where(best > 0, best, 1)).mean(axis=0)))])
