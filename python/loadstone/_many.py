"""Many instances, on any executor."""

import contextlib
import inspect
import os
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor, Future, ThreadPoolExecutor, as_completed
from typing import Any, Protocol, cast

from loadstone import _core
from loadstone._arrays import as_paths, is_of, warn
from loadstone._frames import is_frame
from loadstone._instance import Instance, as_instance, listed
from loadstone._outputs import Outputs, checked_outputs
from loadstone._reading import KEYWORDS, Purpose, as_files, should_stop
from loadstone._result import Result
from loadstone._solve import solve
from loadstone._unlabelled import as_time, is_sparse


class DaskClient(Protocol):
    def get_executor(self, **options: Any) -> Any: ...


def solve_many(
    instances: Iterable[Any],
    *,
    executor: Executor | DaskClient | str | None = None,
    progress: bool | None = None,
    on_result: Callable[[int, Result | Exception], object] | None = None,
    **options: Any,
) -> list[Result | Exception]:
    """Solves each instance, and returns the results in order. One that fails has its exception in its place.

    Args:
        instances: Each is anything that `solve` takes as times, or a dict of `solve`'s arguments with the key "times".
        executor: Any `concurrent.futures` executor, a Dask `Client`, or the address of a Dask scheduler. None is a pool
            of local threads that fills the cores once. Files are read and written here, not on workers.
        progress: Whether to draw a bar on standard error. None draws it on a terminal.
        on_result: Called here with the index and the result of each instance, as it finishes.
        **options: Keywords of `solve`, for every instance. `threads` defaults to 1, so that a worker uses one core.
    """
    inspect.signature(solve).bind(None, **options)
    if isinstance(instances, str | os.PathLike | Mapping | Instance) or is_frame(instances) or is_sparse(instances):
        raise ValueError(f"instances must be a list of instances, not one {type(instances).__name__}")
    tasks = [options | (dict(item) if _is_task(item) else {"times": item}) for item in instances]
    _refuse_shared_outputs(tasks)
    for task in tasks:
        task["threads"] = 1 if task.get("threads") is None else task["threads"]
    results: dict[int, Result | Exception] = {}
    bar = _Bar(len(tasks), sys.stderr.isatty() if progress is None else progress)

    def finish(index: int, outcome: Result | Exception) -> None:
        results[index] = outcome
        bar.draw(len(results))
        if on_result is not None:
            on_result(index, outcome)

    futures: dict[Future[Result], int] = {}
    outputs: dict[int, Outputs] = {}
    widest = max([1, *(task["threads"] for task in tasks if isinstance(task["threads"], int))])
    with _opened(executor, widest) as pool:
        try:
            for index, task in enumerate(tasks):
                try:
                    if executor is not None:
                        task, outputs[index] = _without_files(task)
                    futures[pool.submit(_solve_task, task)] = index
                except Exception as error:
                    finish(index, error)
            for future in as_completed(futures):
                try:
                    outcome: Result | Exception = future.result()
                    if isinstance(outcome, Result) and futures[future] in outputs:
                        outputs[futures[future]].write(outcome)
                except Exception as error:
                    outcome = error
                finish(futures[future], outcome)
        finally:
            for future in futures:
                future.cancel()
            bar.close()
    return [results[index] for index in range(len(tasks))]


def _is_task(item: Any) -> bool:
    return isinstance(item, Mapping) and not is_sparse(item) and "times" in item


def _refuse_shared_outputs(tasks: list[dict[str, Any]]) -> None:
    writers: dict[str, int] = {}
    for index, task in enumerate(tasks):
        try:
            paths = [os.path.realpath(path) for path in as_paths(task.get("output", ()))]
            if isinstance(task.get("proof"), str | os.PathLike):
                paths.append(os.path.realpath(task["proof"]))
        except (TypeError, ValueError):
            continue  # Its own solve reports that, so that it fails alone.
        for path in paths:
            if (first := writers.setdefault(path, index)) != index:
                raise ValueError(f"{path}: instances {first} and {index} would both write it; give each its own output")


def _solve_task(task: dict[str, Any]) -> Result:
    return solve(**task)


def _without_files(task: dict[str, Any]) -> tuple[dict[str, Any], Outputs]:
    """A worker may have another working folder, or another disk."""
    task = task | {"times": listed(task["times"])}
    outputs = checked_outputs(task)
    task["output"] = ()
    if outputs.proof is not None:
        task["proof"] = True
    names_file = any(isinstance(task.get(key), str | os.PathLike) for key in ("job_list", "setup_times"))
    if as_files(task["times"]) is not None or names_file:
        reading = {key: task.pop(key) for key in KEYWORDS if key in task}
        deadline = None if task.get("deadline") is None else float(as_time(task["deadline"]))
        task["times"] = as_instance(task["times"], Purpose(deadline=deadline), count=task.get("count"), **reading)
    for key in ("prediction", "pin"):
        if isinstance(task.get(key), str | os.PathLike):
            task[key] = _core.read_entries(task[key], warn)
    return task, outputs


@contextlib.contextmanager
def _opened(executor: Executor | DaskClient | str | None, threads_a_solve: int) -> Iterator[Executor]:
    if isinstance(executor, str):
        try:
            from distributed import Client
        except ImportError as error:
            raise ImportError("a scheduler's address needs Dask: pip install 'loadstone[dask]'") from error
        with Client(executor, set_as_default=False) as client:
            yield client.get_executor(pure=False)
    elif is_of(executor, "distributed", "Client"):
        yield cast(DaskClient, executor).get_executor(pure=False)
    elif executor is not None:
        yield cast(Executor, executor)
    else:
        leaving = threading.Event()
        workers = max(1, _core.available_cores() // threads_a_solve)
        with ThreadPoolExecutor(workers, initializer=should_stop.set, initargs=(leaving.is_set,)) as pool:
            try:
                yield pool
            finally:
                leaving.set()


class _Bar:
    """By hand, because numpy is the package's only dependency."""

    _WIDTH = 30

    def __init__(self, total: int, shown: bool) -> None:
        self._total, self._shown, self._started, self._filled = total, shown and total > 0, time.monotonic(), -1
        self.draw(0)

    def draw(self, done: int) -> None:
        if not self._shown:
            return
        filled = self._WIDTH * done // self._total
        if sys.stderr.isatty() or filled > self._filled:  # A log gets few lines.
            seconds = time.monotonic() - self._started
            print(
                f"\r[{'#' * filled:<{self._WIDTH}}] {done}/{self._total} {seconds:.0f} s",
                end="",
                file=sys.stderr,
                flush=True,
            )
        self._filled = filled

    def close(self) -> None:
        if self._shown:
            print(file=sys.stderr)
