"""The keywords that say how times are read, and the calls to the reader."""

import contextlib
import dataclasses
import operator
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextvars import ContextVar
from typing import Any, Literal, NamedTuple

from loadstone import _core
from loadstone._arrays import FilePath, as_paths, warn

Files = FilePath | Iterable[FilePath] | Mapping[str, FilePath | Iterable[FilePath]]
ColumnChoice = str | int | Sequence[str | int] | None
CannotRun = str | float | Sequence[str | float] | None
Repeats = Literal["latest", "mean", "median", "max", "sum"] | None
Speed = Mapping[str, float] | None
JobList = FilePath | Iterable[str] | None
GroupBy = str | int | Sequence[object] | Mapping[str, object] | None
# An instance, and how the reader understood its input.
Outcome = tuple[_core.Instance, str | None]

# Set by a command that is written in Python, whose user types flags.
names_flags: ContextVar[bool] = ContextVar("names_flags", default=False)
# Ctrl-C reaches only the main thread, so solve_many stops the solves on its own threads through this.
should_stop: ContextVar[Callable[[], bool] | None] = ContextVar("should_stop", default=None)

HISTORY_KEYWORDS = ("speed", "job_list", "group_by", "estimate")


class Purpose(NamedTuple):
    """What the reader must know of the call that it reads for."""

    count: Any = None
    threads: int | None = None
    deadline: float | None = None
    may_be_missing: bool = False
    estimate_until: int | None = None


@dataclasses.dataclass(frozen=True)
class Reading:
    """The keywords of `read_instance`, but for `count` and `busy`."""

    transpose: bool = False
    shape: tuple[int, int] | None = None
    sheet: str | int | None = None
    format: str | None = None
    decimal: Literal["point", "comma"] | None = None
    job_column: ColumnChoice = None
    machine_column: ColumnChoice = None
    time_column: ColumnChoice = None
    repeats: Repeats = None
    cannot_run: CannotRun = None
    rates: bool = False
    size_column: str | int | None = None
    encoding: str | None = None
    speed: Speed = None
    job_list: JobList = None
    group_by: str | int | None = None
    estimate: bool = False
    _purpose: Purpose = dataclasses.field(default_factory=Purpose)

    def __post_init__(self) -> None:
        if self.decimal not in (None, "point", "comma"):
            raise ValueError(f"decimal is {self.decimal!r}, but it must be 'point' or 'comma'")
        if self.repeats not in (None, "latest", "mean", "median", "max", "sum"):
            raise ValueError(f"repeats is {self.repeats!r}, but it must be 'latest', 'mean', 'median', 'max' or 'sum'")
        shape = self.shape
        if shape is not None and (len(shape) != 2 or not all(isinstance(size, int) and size >= 0 for size in shape)):
            raise ValueError(f"shape is {shape!r}, but it must be (jobs, machines)")

    def given(self) -> list[str]:
        flags = {name: getattr(self, name) or None for name in ("transpose", "rates", "estimate")}
        return [name for name in KEYWORDS if (vars(self) | flags)[name] is not None]

    def is_of_history(self) -> bool:
        return any(name in HISTORY_KEYWORDS for name in self.given())

    def allow_only(self, *names: str) -> None:
        for name in self.given():
            if name not in names:
                tables = "" if name in ("shape", "sheet", "encoding") else " or a DataFrame"
                if name in HISTORY_KEYWORDS:
                    raise ValueError(f"{name} is for making an Instance, and these times are one already")
                raise ValueError(f"{name} is for times that are read from a file{tables}")


KEYWORDS = tuple(field.name for field in dataclasses.fields(Reading) if not field.name.startswith("_"))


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
    """Hands `read` the options in the core's form, and rewords what it says for Python."""
    threads = reading._purpose.threads
    options: dict[str, Any] = _history_options(reading) | {
        "threads": threads if isinstance(threads, int) and 0 < threads < 2**31 else None,
        "transpose": bool(reading.transpose),
        "rates": bool(reading.rates),
        "shape": reading.shape,
        "estimate_until": reading._purpose.estimate_until,
        "should_stop": should_stop.get(),
        "decimal": {None: None, "point": ".", "comma": ","}[reading.decimal],
    }
    for name in ("job_column", "machine_column", "time_column", "cannot_run"):
        options[name] = as_words(getattr(reading, name))
    for name in ("sheet", "format", "repeats", "size_column", "encoding", "group_by"):
        options[name] = "" if getattr(reading, name) is None else str(getattr(reading, name))
    try:
        table, messages, understood = read(options)
    except ValueError as error:
        raise ValueError(in_keywords(str(error))) from None
    for message in messages:
        warn(in_keywords(message))
    return table, understood or None


def _history_options(reading: Reading) -> dict[str, Any]:
    count, listed = reading._purpose.count, reading.job_list
    is_path = isinstance(listed, str | os.PathLike)
    try:
        speed = [
            (str(name), float(times)) for name, times in dict({} if reading.speed is None else reading.speed).items()
        ]
    except (TypeError, ValueError):
        raise ValueError(
            f"speed is {reading.speed!r}, but it must be a dict from a machine's name to a number"
        ) from None
    options: dict[str, Any] = {
        "count": None if count is None else 1,
        "counts": [],
        "speed": speed,
        "job_list": listed if is_path else None,
        "listed_jobs": None if is_path or listed is None else as_words(listed),
        "estimate": bool(reading.estimate),
        "deadline": reading._purpose.deadline,
        "may_be_missing": reading._purpose.may_be_missing,
    }
    # Estimates and speeds depend on the fleet. A count that is no whole number is refused when the fleet is made.
    with contextlib.suppress(TypeError):
        if (reading.estimate or speed) and hasattr(count, "items"):
            options["counts"] = [(str(name), operator.index(copies)) for name, copies in count.items()]
        elif reading.estimate and count is not None:
            options["count"] = operator.index(count)
    return options


def _is_path(value: object) -> bool:
    if isinstance(value, str):
        return not _core.is_time_like(value.encode(errors="replace").decode())
    return isinstance(value, os.PathLike)


_NAMES = "|".join(name.replace("_", "-") for name in (*KEYWORDS, "count", "busy"))
# After a flag, these go on with the sentence, and are not its value.
_PROSE = r"(?:is|are|says?|names?|needs?|gives?|takes?|has|and|or|to|if|for|with|in|as|on|too|does|must|can|cannot)\s"
_VALUE = rf"""(?!--|{_PROSE})(?:'[^']*'|"[^"]*"|[^\s,;()]*[^\s,;().:])"""
_FLAG = rf"--(?:(?:transpose|rates|estimate)\b|(?:{_NAMES})\b(?: {_VALUE})?)"
_QUOTED_OR_FLAGS = re.compile(rf"(?<!\w)'[^']*'|(?<![\w/-])({_FLAG}(?: {_FLAG})*)")


def in_keywords(message: str) -> str:
    """Turns "give --job-column test --rates" into "give job_column='test', rates=True". Quoted cells are left alone."""
    if names_flags.get():
        return message
    message = message.replace("latest, mean, median, max or sum", "'latest', 'mean', 'median', 'max' or 'sum'")
    return _QUOTED_OR_FLAGS.sub(lambda found: _keywords_of(found[1]) if found[1] else found[0], message)


def _keywords_of(flags: str) -> str:
    values: dict[str, list[str]] = {}
    for flag in re.findall(_FLAG, flags):
        name, _, value = flag[2:].partition(" ")
        values.setdefault(name.replace("-", "_"), []).extend([_as_literal(name, value)] if value else [])
    return ", ".join(_keyword_of(name, given) for name, given in values.items())


def _keyword_of(name: str, values: list[str]) -> str:
    if not values:
        return f"{name}=True" if name in ("transpose", "rates", "estimate") else name
    if name == "speed" and all("=" in value for value in values):
        return "speed={" + ", ".join("{}': {}".format(*value[:-1].rsplit("=", 1)) for value in values) + "}"
    return f"{name}={values[0]}" if len(values) == 1 else f"{name}=[{', '.join(values)}]"


def _as_literal(name: str, value: str) -> str:
    if name == "shape":
        return f"({value.replace('x', ', ')})"
    if name == "count" or re.fullmatch(r"-?(0|[1-9]\d*)", value):
        return value
    return repr(value[1:-1] if value[0] == value[-1] and value[0] in "'\"" else value)
