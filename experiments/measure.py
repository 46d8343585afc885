"""Runs the points that the log lacks, and holds each against its theorem."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import loadstone
from experiments.plan import AUTO, CLASSICAL, EPSILON, LST, Plan, Point, Setting, points

# Room for the LP's perturbation.
_SLACK = 1 + 1e-8


class Measurement(NamedTuple):
    ratio: float
    """Makespan over the optimum."""
    error: float
    """The figure's error measure over the optimum."""
    seconds: float
    capped: bool


def measure(plan: Plan, log: Path, scheduler: str | None) -> dict[Point, Measurement]:
    done = _read_log(log)
    todo = [point for point in points(plan) if json.dumps(point) not in done]
    optima = _prove_optima(sorted({(point.setting, point.seed) for point in todo}), scheduler)
    tasks = [_task(plan, point, optima[point.setting, point.seed]) for point in todo]
    with log.open("a", encoding="utf-8") as file:

        def record(index: int, result: loadstone.Result | Exception) -> None:
            if isinstance(result, Exception):
                raise result
            point = todo[index]
            done[json.dumps(point)] = _judge(
                point, tasks[index]["prediction"], optima[point.setting, point.seed], result
            )
            # The break comes first, so that a line cut short by a kill spoils no other.
            print("\n" + json.dumps([point, done[json.dumps(point)]]), end="", file=file, flush=True)

        loadstone.solve_many(tasks, executor=scheduler, progress=True, on_result=record, epsilon=EPSILON, gap=0)
    return {point: done[json.dumps(point)] for point in points(plan)}


def _read_log(log: Path) -> dict[str, Measurement]:
    done = {}
    for line in log.read_text(encoding="utf-8").splitlines() if log.exists() else []:
        if line.endswith("]]"):
            point, values = json.loads(line)
            done[json.dumps(point)] = Measurement(*values)
    return done


def _prove_optima(
    cases: list[tuple[Setting, int]], scheduler: str | None
) -> dict[tuple[Setting, int], loadstone.Result]:
    # Under a work limit the same optimal schedule comes back when a run resumes.
    instances = [setting.instance(seed) for setting, seed in cases]
    optima = {}
    for case, result in zip(
        cases, loadstone.solve_many(instances, executor=scheduler, gap=0, work_limit=10**11), strict=True
    ):
        if isinstance(result, Exception) or result.status != "optimal":
            raise RuntimeError(f"no optimum was proved for {case}: {result!r}")
        optima[case] = result
    return optima


def _task(plan: Plan, point: Point, optimum: loadstone.Result) -> dict[str, Any]:
    prediction = loadstone.corrupt_schedule(
        optimum.instance,
        optimum.assignment,
        false_negative_rate=0 if point.figure == "false_positive" else point.rate,
        false_positive_rate=0 if point.figure == "false_negative" else point.rate,
        epsilon=EPSILON,
        seed=point.seed,
    )
    cap = plan.cap_seconds if point.figure in ("machines", "jobs") else None
    limit = plan.auto_seconds if point.method == AUTO else cap
    return {"times": optimum.instance, "prediction": prediction, "time_limit": limit, **point.method._asdict()}


def _judge(point: Point, prediction: Any, optimum: loadstone.Result, result: loadstone.Result) -> Measurement:
    errors = loadstone.measure_errors(
        optimum.instance, prediction, optimum.assignment, epsilon=EPSILON, budget=point.method.budget
    )
    promise = errors.edit_bound if point.method.algorithm == "guided-edit" else errors.bound
    if point.method in (LST, *CLASSICAL):
        promise = optimum.makespan * (2 if point.method == LST else 1 + EPSILON)
    capped = result.stop_reason == "time_limit" and point.method != AUTO
    if not capped and result.makespan > promise * _SLACK:
        raise RuntimeError(f"{point}: the makespan {result.makespan} breaks the theorem's bound {promise}")
    if not result.lower_bound <= optimum.makespan <= result.makespan:
        raise RuntimeError(f"{point}: {result!r} contradicts the optimum {optimum.makespan}")
    error = errors.false_positive if point.figure == "false_positive" else errors.false_negative
    return Measurement(result.makespan / optimum.makespan, error / optimum.makespan, result.seconds, capped)
