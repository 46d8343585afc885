"""`solve` and `replan`."""

import contextlib
import inspect
import time
from collections.abc import Callable, Sequence
from datetime import timedelta
from typing import TYPE_CHECKING, Any, Literal

from loadstone import _core
from loadstone._arrays import FilePath, warn
from loadstone._assignments import as_entries, as_pins, as_prediction
from loadstone._fleet import open_fleet
from loadstone._instance import Instance, as_instance, listed, wrap
from loadstone._outputs import Outputs, checked_outputs
from loadstone._reading import Keywords, Purpose, should_stop, with_reading_keywords
from loadstone._result import Progress, Result, result_of
from loadstone._unlabelled import as_time

if TYPE_CHECKING:
    from typing_extensions import Unpack

Algorithm = Literal["auto", "guided", "guided-edit", "lst", "lst-ptas", "mordechai"]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a solve. `result` is the best schedule so far."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


@with_reading_keywords
def solve(
    times: Any,
    *,
    prediction: Any = None,
    algorithm: Algorithm = "auto",
    epsilon: float = 0.01,
    budget: int = 1,
    time_limit: float | None = None,
    gap: float = 1e-4,
    work_limit: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    pin: Any = None,
    max_moves: int | None = None,
    output: FilePath | Sequence[FilePath] = (),
    proof: bool | FilePath | None = False,
    on_progress: Callable[[Progress], object] | None = None,
    deadline: float | str | timedelta | None = None,
    **reading: "Unpack[Keywords]",
) -> Result:
    """Finds a schedule, and a lower bound that says how good it is. Other threads run meanwhile.

    Args:
        times: A jobs x machines array with `inf` or `nan` where a job cannot run, or anything else that `Instance`
            takes, such as a DataFrame or a path.
        prediction: A guess at where some jobs belong: an array of machine indexes with -1 for no opinion, a dict from
            job to machine, a DataFrame, a path or a Result. It may be wrong or stale.
        algorithm: "auto", or one of the paper's, unpolished.
        epsilon: The paper's epsilon: a time above epsilon x makespan is heavy.
        budget: The paper's K: how many heavy assignments its search may add or edit.
        time_limit: Seconds of wall time, reading included. None is 10 for "auto" without a work limit, else no limit.
        gap: "auto" stops once the gap is at most this; 0 asks for the optimum.
        work_limit: A repeatable limit: the same input, seed, threads and limit give the same schedule.
        seed: The seed of the search.
        threads: None is the cores that this process may use.
        pin: Assignments that must hold, in any form that a prediction takes.
        max_moves: At most this many predicted jobs end up elsewhere.
        output: One or more .csv, .json or .html files to write.
        proof: True also makes a certificate of a lower bound, `Result.proof`. A path writes it there too.
        on_progress: Called after each improvement, from another thread.
        deadline: Find the least count that finishes by then: one count, for all types that `count` does not fix. Those
            of which an Instance has several copies are fixed too. `Result.instance.counts` is the fleet that was found.
        **reading: As for `read_instance`.

    Raises:
        ValueError: Bad input; the message names the cause and the place.
        Infeasible: No schedule can keep the rules.
        NoScheduleFound: None that keeps them was found before the limit.
        Interrupted: Ctrl-C. It is a KeyboardInterrupt, and carries the best result so far. While the times are read
            there is none, and a plain KeyboardInterrupt is raised.
    """
    inspect.signature(solve).bind(times, **reading)
    return _solve_with(dict.fromkeys(Keywords.__annotations__) | dict(locals()) | dict(reading))


def replan(times: Any, plan: Any, *, slack: float = 0.01, **options: Any) -> Result:
    """Updates `plan` for new times. It moves as few jobs as it can while the makespan is within `slack` (0.01 is 1%)
    of the best that it found. `plan` is in any form that a prediction takes; the other keywords are those of `solve`.
    """
    arguments = inspect.signature(solve).bind(times, prediction=plan, **options)
    arguments.apply_defaults()
    return _solve_with(arguments.arguments | {"slack": slack})


def _solve_with(arguments: dict[str, Any]) -> Result:
    started = time.perf_counter()
    times = arguments["times"] = listed(arguments["times"])
    outputs = checked_outputs(arguments)
    arguments["proof"] = outputs.proof is not None or (False if arguments["proof"] is None else arguments["proof"])
    reading = {key: arguments.pop(key) for key in Keywords.__annotations__} | {"threads": arguments["threads"]}
    purpose = Purpose()
    with contextlib.suppress(TypeError):  # The solve names an option of the wrong type.
        limits = arguments["algorithm"], arguments["time_limit"], arguments["work_limit"] is not None
        purpose = Purpose(estimate_until=_core.estimate_until(*limits) if reading["estimate"] else None)
    if arguments["deadline"] is None:
        instance = as_instance(times, purpose, **reading)
    else:
        instance = _open(times, purpose, reading, arguments)
    return run(instance, arguments, started, arguments["on_progress"], outputs)


def _open(times: Any, purpose: Purpose, reading: dict[str, Any], options: dict[str, Any]) -> Instance:
    """The instance for a deadline. Pins and the prediction go by name, since the machines' numbers will change."""
    options["deadline"] = float(as_time(options["deadline"]))
    instance = as_instance(times, purpose._replace(deadline=options["deadline"]), **reading | {"busy": None})
    named = {key: as_entries(instance, options[key], key) for key in ("prediction", "pin") if options[key] is not None}
    count = reading["count"]
    if count is None and isinstance(times, Instance):
        count = {name: n for name, n in times.counts.items() if n > 1}
    table, options["fixed_types"] = open_fleet(instance._core, count, reading["busy"], list(named.values()))
    options.update(named)
    return wrap(table, instance.understood)


def run(
    instance: Instance,
    options: dict[str, Any],
    started: float,
    on_progress: Callable[[Progress], object] | None = None,
    outputs: Outputs | None = None,
    target: float | None = None,
) -> Result:
    if options["prediction"] is not None:
        options["prediction"] = as_prediction(instance, options["prediction"])
    options["pin"] = as_pins(instance, options["pin"])
    if isinstance(options["work_limit"], float) and options["work_limit"].is_integer():
        options["work_limit"] = int(options["work_limit"])
    options["elapsed"] = time.perf_counter() - started
    report = None if on_progress is None else lambda *step: on_progress(Progress(*step))
    fields, raised = _core.solve(instance._core, options, target, report, should_stop.get())
    result = result_of(instance, fields)
    if outputs is not None:
        outputs.write(result)
    if result.internal_fault:
        warn(_core.fault_notice(vars(result)))
    if raised is not None:
        raise Interrupted(result) if isinstance(raised, KeyboardInterrupt) else raised
    return result
