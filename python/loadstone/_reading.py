"""The keywords that say how times are read, and the calls to the reader."""

import contextlib
import inspect
import operator
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextvars import ContextVar
from datetime import timedelta
from typing import Any, Literal, NamedTuple, TypedDict, TypeVar

from loadstone import _core
from loadstone._arrays import FilePath, as_paths, warn

Files = FilePath | Iterable[FilePath] | Mapping[str, FilePath | Iterable[FilePath]]
ColumnChoice = str | int | Sequence[str | int] | None
JobList = FilePath | Iterable[str] | None
Count = int | Mapping[str, int] | Sequence[int] | None
Busy = Mapping[str, float | str | timedelta] | Sequence[float] | None
Limits = Mapping[Any, Any] | str | float | Sequence[str | float] | None
ByJob = Iterable[Any] | Mapping[Any, Any] | None
Function = TypeVar("Function", bound=Callable[..., Any])
# An instance, and how the reader understood its input.
Outcome = tuple[_core.Instance, str | None]

# Ctrl-C reaches only the main thread, so solve_many stops the solves on its own threads through this.
should_stop: ContextVar[Callable[[], bool] | None] = ContextVar("should_stop", default=None)

HISTORY_KEYWORDS = ("speed", "job_list", "group_by", "estimate")


class Keywords(TypedDict, total=False):
    """The types of the keywords of `read_instance`. The core's table of options has all else about them."""

    count: Count
    busy: Busy
    speed: Mapping[str, float] | None
    job_list: JobList
    group_by: str | int | Sequence[object] | Mapping[str, object] | None
    estimate: bool
    max_jobs: int | Mapping[str, int] | Sequence[int] | None
    capacity: Limits
    must_fit: Limits
    apart: str | int | ByJob
    setup_by: str | int | None
    setup_times: FilePath | float | timedelta | Iterable[Any] | None
    demand: Mapping[str, ByJob] | None
    needs: ByJob
    job_column: ColumnChoice
    machine_column: ColumnChoice
    time_column: ColumnChoice
    repeats: Literal["latest", "mean", "median", "max", "sum"] | None
    cannot_run: str | float | Sequence[str | float] | None
    rates: bool
    size_column: str | int | None
    encoding: str | None
    transpose: bool
    shape: tuple[int, int] | None
    sheet: str | int | None
    format: str | None
    decimal: Literal["point", "comma"] | None


KINDS = {name: kind for name, (kind, _, _) in _core.reading_options.items()}
KEYWORDS = tuple(name for name in Keywords.__annotations__ if name not in ("count", "busy"))


def with_reading_keywords(function: Function) -> Function:
    """Spells out `**reading` in the function's signature, and says in its help what each keyword is."""
    signature = inspect.signature(function)
    *parameters, _ = signature.parameters.values()
    for name, annotation in Keywords.__annotations__.items():
        default = False if KINDS.get(name) == "switch" else None
        parameters.append(
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)
        )
    vars(function)["__signature__"] = signature.replace(parameters=parameters)
    lines = [f"    {name}: {text}" for name, (_, _, text) in _core.reading_options.items()]
    function.__doc__ = "\n".join([inspect.getdoc(function) or "", "", "Keyword Args:", *lines])
    return function


class Purpose(NamedTuple):
    """What the reader must know of the call that it reads for."""

    count: Any = None
    threads: int | None = None
    deadline: float | None = None
    may_be_missing: bool = False
    estimate_until: int | None = None


class Reading:
    """The keywords of `read_instance`, but for `count` and `busy`, as attributes. One that is not given is None."""

    def __init__(self, keywords: Mapping[str, Any], purpose: Purpose) -> None:
        for name in keywords.keys() - KEYWORDS:
            raise TypeError(f"got an unexpected keyword argument {name!r}")
        self._values = {name: value or None if KINDS[name] == "switch" else value for name, value in keywords.items()}
        self._purpose = purpose
        if self.decimal not in (None, "point", "comma"):
            raise ValueError(f"decimal is {self.decimal!r}, but it must be 'point' or 'comma'")
        if self.repeats not in (None, "latest", "mean", "median", "max", "sum"):
            raise ValueError(f"repeats is {self.repeats!r}, but it must be 'latest', 'mean', 'median', 'max' or 'sum'")
        shape = self.shape
        if shape is not None and (len(shape) != 2 or not all(isinstance(size, int) and size >= 0 for size in shape)):
            raise ValueError(f"shape is {shape!r}, but it must be (jobs, machines)")

    def __getattr__(self, name: str) -> Any:
        if name not in KEYWORDS:
            raise AttributeError(name)
        return self._values.get(name)

    def given(self) -> list[str]:
        return [name for name in KEYWORDS if self._values.get(name) is not None]

    def is_of_history(self) -> bool:
        return any(name in HISTORY_KEYWORDS for name in self.given())

    def allow_only(self, *names: str) -> None:
        for name in self.given():
            if name not in names:
                tables = "" if name in ("shape", "sheet", "encoding") else " or a DataFrame"
                if name in HISTORY_KEYWORDS:
                    raise ValueError(f"{name} is for making an Instance, and these times are one already")
                raise ValueError(f"{name} is for times that are read from a file{tables}")

    def for_core(self) -> dict[str, Any]:
        words = {name: _words_of(name, self._values[name]) for name in self.given()}
        has_listed_times = isinstance(self.setup_times, list)
        if has_listed_times:
            del words["setup_times"]
        is_file = isinstance(self.job_list, str | os.PathLike)
        if is_file:
            words["job_list"] = [self.job_list] if os.fspath(self.job_list) else []
        count, threads = self._purpose.count, self._purpose.threads
        words["count"] = [] if count is None else ["1"]
        # Estimates and speeds depend on the fleet. A count that is no whole number is refused when the fleet is made.
        with contextlib.suppress(TypeError):
            if (self.estimate or words.get("speed")) and hasattr(count, "items"):
                words["count"] += [f"{name}={operator.index(copies)}" for name, copies in count.items()]
            elif self.estimate and count is not None:
                words["count"] = [str(operator.index(count))]
        return self._purpose._asdict() | {
            "listed_jobs": None if is_file else words.pop("job_list", None),
            "listed_setup_times": self.setup_times if has_listed_times else [],
            "words": words,
            "threads": threads if isinstance(threads, int) and 0 < threads < 2**31 else None,
            "should_stop": should_stop.get(),
        }


def as_files(times: Any) -> list[FilePath] | None:
    """The reader's arguments, if `times` names files. In a list or a dict, text such as "0:01:00" is a time."""
    if isinstance(times, str | os.PathLike):
        return [times]
    if isinstance(times, list | tuple | set | frozenset) and times and all(map(_is_path, times)):
        return list(times) if isinstance(times, list | tuple) else sorted(times, key=os.fspath)
    if not isinstance(times, Mapping) or not times:
        return None
    files: list[FilePath] = []
    for name, value in times.items():
        if not _is_path(value) and (not isinstance(value, list | tuple) or as_files(value) is None):
            return None
        if "=" in str(name):
            raise ValueError(f"the name of a machine with its own files cannot hold '=', as {name!r} does")
        files += [f"{name}={os.fspath(path)}" for path in as_paths(value)]
    return files


def as_words(values: Any) -> list[str]:
    if values is None:
        return []
    return [
        str(value) for value in (values if isinstance(values, Iterable) and not isinstance(values, str) else [values])
    ]


def call_reader(read: Callable[[dict[str, Any]], tuple[_core.Instance, list[str], str]], reading: Reading) -> Outcome:
    table, messages, understood = read(reading.for_core())
    for message in messages:
        warn(message)
    return table, understood or None


def _words_of(name: str, value: Any) -> list[Any]:
    """A keyword's value as the command would be given it."""
    if name == "shape":
        return ["{:d}x{:d}".format(*value)]
    if name == "speed":
        try:
            return [f"{machine}={float(times)}" for machine, times in dict(value).items()]
        except (TypeError, ValueError):
            raise ValueError(f"speed is {value!r}, but it must be a dict from a machine's name to a number") from None
    return [str(value)] if KINDS[name] in ("switch", "text") else as_words(value)


def _is_path(value: object) -> bool:
    if isinstance(value, str):
        return not _core.is_time_like(value.encode(errors="replace").decode())
    return isinstance(value, os.PathLike)
