"""Instances, and every way to make one."""

import operator
import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any, Literal, cast

import numpy as np
import numpy.typing as npt

from loadstone import _core
from loadstone._arrays import FilePath, Floats, as_floats, as_indexes, is_pandas, warn
from loadstone._frames import as_csv_unless_plain, without_levels

Count = int | Mapping[str, int] | Sequence[int] | None
Busy = Mapping[str, float | str | timedelta] | Sequence[float] | None

# From this size an array is used in place, since a copy would double the memory.
_BORROW_FROM_BYTES = 64 << 20


class Instance:
    """Jobs, machines, and the time of each job on each machine. Immutable, and picklable.

    `times` is a jobs x machines array in any layout, with `inf` or `nan` where a job cannot run; a DataFrame, wide or
    long; a dict or Series of one time a job; a path; or another instance. `count` gives copies of every machine, or of
    each by name or position; `busy` says from when machines are free. A C-ordered float64 array of 64 MB or more is
    not copied, and must not change while the instance or a result from it is in use.
    """

    _core: _core.Instance

    def __init__(
        self,
        times: Any,
        *,
        jobs: Iterable[object] | None = None,
        machines: Iterable[object] | None = None,
        count: Count = None,
        busy: Busy = None,
    ) -> None:
        is_named = isinstance(times, Instance | str | os.PathLike | Mapping) or is_pandas(times, "DataFrame")
        if is_named and (jobs is not None or machines is not None):
            raise ValueError("jobs and machines name the rows and columns of an array; these times have names already")
        if isinstance(times, str | os.PathLike):
            self._core = read_instance(times, count=count, busy=busy)._core
            return
        if isinstance(times, Instance):
            table = times._core
        elif is_pandas(times, "DataFrame"):
            table = _from_frame(times)
        elif isinstance(times, Mapping):
            table = _from_durations(times)
        elif is_pandas(times, "Series") and times.index.nlevels > 1:
            table = _from_frame(times.to_frame("time"))
        elif is_pandas(times, "Series"):
            table = _from_array(times.to_numpy(), times.index, machines)
        else:
            if np.ndim(as_floats(times, "times") if isinstance(times, list) else times) == 1 and count is None:
                raise ValueError("times must be jobs x machines; for one time a job on identical machines, give count")
            table = _from_array(times, jobs, machines)
        self._core = _with_fleet(table, count, busy)

    @classmethod
    def from_pairs(
        cls,
        job: npt.ArrayLike,
        machine: npt.ArrayLike,
        time: npt.ArrayLike,
        *,
        jobs: Iterable[object] | None = None,
        machines: Iterable[object] | None = None,
    ) -> "Instance":
        """A sparse instance from three lists of equal length, the first two of indexes. Other pairs cannot run."""
        rows, columns, times = as_indexes(job, "job"), as_indexes(machine, "machine"), as_floats(time, "time")
        if not rows.shape == columns.shape == times.shape:
            raise ValueError(f"job, machine and time differ in shape: {rows.shape}, {columns.shape}, {times.shape}")
        job_names, machine_names = _names(jobs), _names(machines)
        shape = len(job_names) or int(rows.max(initial=-1)) + 1, len(machine_names) or int(columns.max(initial=-1)) + 1
        return _wrap(_core.from_pairs(*shape, rows, columns, times, job_names, machine_names))

    @property
    def num_jobs(self) -> int:
        return self._core.num_jobs

    @property
    def num_machines(self) -> int:
        """Copies included."""
        return self._core.num_machines

    @property
    def jobs(self) -> list[str]:
        """The jobs' names."""
        return [self._core.job_name(job) for job in range(self.num_jobs)]

    @property
    def machines(self) -> list[str]:
        """The machines' names, such as "v100#2" for a copy."""
        return [self._core.machine_name(machine) for machine in range(self.num_machines)]

    @property
    def busy(self) -> Floats:
        """From when each machine is free."""
        return self._core.busy()

    def time(self, job: int, machine: int) -> float:
        """`inf` if the job cannot run there."""
        return self._core.time(job, machine)

    def to_numpy(self) -> Floats:
        """A new jobs x machines array, with `inf` where a job cannot run."""
        parts = self._core.parts()
        table = np.full(parts["shape"], np.inf)
        if parts["pairs"] is None:
            table[:] = parts["times"].reshape(table.shape)
        else:
            table[parts["pairs"]] = parts["times"]
        return table[:, self._core.types()]

    def to_csv(self) -> str:
        """The times as a wide table."""
        return self._core.to_csv()

    def __repr__(self) -> str:
        return f"<Instance: {self.num_jobs} jobs, {self.num_machines} machines>"

    def __getstate__(self) -> dict[str, Any]:
        return self._core.parts()

    def __setstate__(self, parts: dict[str, Any]) -> None:
        names = parts["jobs"], parts["machines"]
        if parts["pairs"] is None:
            table = _core.from_matrix(parts["times"].reshape(parts["shape"]), *names)
        else:
            (jobs, types), (job, machine) = parts["shape"], parts["pairs"]
            table = _core.from_pairs(jobs, types, job, machine, parts["times"], *names)
        self._core = table.with_copies(parts["copies"]).with_busy(parts["busy"])


def read_instance(
    path: FilePath,
    *,
    count: Count = None,
    busy: Busy = None,
    transpose: bool = False,
    shape: tuple[int, int] | None = None,
    sheet: str | int | None = None,
    format: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
) -> Instance:
    """Reads any format that the command does; the keywords are its options. What it warns of, this warns of."""
    if decimal not in (None, "point", "comma"):
        raise ValueError(f"decimal is {decimal!r}, but it must be 'point' or 'comma'")
    if shape is not None and (len(shape) != 2 or not all(isinstance(size, int) and size >= 0 for size in shape)):
        raise ValueError(f"shape is {shape!r}, but it must be (jobs, machines)")
    options = {
        "fleet": _core.Fleet(None if count is None else 1, [], []),
        "format": format or "",
        "transpose": bool(transpose),
        "shape": shape,
        "sheet": "" if sheet is None else str(sheet),
        "decimal": {None: None, "point": ".", "comma": ","}[decimal],
    }
    return _wrap(_with_fleet(_read(path, None, options), count, busy))


def generate(
    family: Literal["uniform", "job-correlated", "machine-correlated"],
    *,
    jobs: int,
    machines: int,
    seed: int = 0,
    min: int = 1,
    max: int = 100,
) -> Instance:
    """A random instance of a standard family, the same as `loadstone generate` gives. `min` and `max` are uniform's."""
    if jobs < 0 or machines < 0 or seed < 0:
        raise ValueError(f"jobs, machines and seed must be 0 or more, not {jobs}, {machines} and {seed}")
    return _wrap(_core.generate(family, jobs, machines, seed, min, max))


def as_instance(times: Any, *, count: Count = None, busy: Busy = None, **reading: Any) -> Instance:
    if isinstance(times, str | os.PathLike):
        return read_instance(times, count=count, busy=busy, **reading)
    if reading.pop("transpose", False):
        if isinstance(times, Instance):
            raise ValueError("an Instance cannot be transposed")
        times = times.T if is_pandas(times, "DataFrame") else as_floats(times, "times").T
    if given := [name for name, value in reading.items() if value is not None]:
        raise ValueError(f"{given[0]} is for times that are read from a file")
    return Instance(times, count=count, busy=busy)


def _wrap(table: _core.Instance) -> Instance:
    instance = Instance.__new__(Instance)
    instance._core = table
    return instance


def _names(labels: Iterable[object] | None) -> list[str]:
    return [] if labels is None else [str(label) for label in labels]


def _read(path: FilePath, text: str | None, options: Mapping[str, Any]) -> _core.Instance:
    defaults = {
        "fleet": _core.Fleet(None, [], []),
        "format": "",
        "transpose": False,
        "shape": None,
        "sheet": "",
        "decimal": ".",
    }
    table, messages = _core.read(path, text, defaults | dict(options))
    for message in messages:
        warn(message)
    return table


def _from_array(times: Any, jobs: Iterable[object] | None, machines: Iterable[object] | None) -> _core.Instance:
    table = as_floats(times, "times")
    if table.ndim not in (1, 2):
        raise ValueError(f"times must be jobs x machines, but its shape is {table.shape}")
    table = table[:, None] if table.ndim == 1 else table
    return _core.from_matrix(
        table if table.nbytes >= _BORROW_FROM_BYTES else table.copy(), _names(jobs), _names(machines)
    )


def _from_frame(frame: Any) -> _core.Instance:
    frame = without_levels(frame)
    if (text := as_csv_unless_plain(frame)) is not None:
        return _read("the DataFrame", text, {})
    return _from_array(frame.to_numpy(dtype=float, na_value=np.nan), frame.index, frame.columns)


def _from_durations(durations: Mapping[object, Any]) -> _core.Instance:
    if any(isinstance(time, Mapping) or np.ndim(time) > 0 for time in durations.values()):
        raise ValueError("a dict of times holds one time a job; give a table as a DataFrame, with a row a job")
    return _from_array([_as_time(time) for time in durations.values()], durations, None)


def _as_time(value: Any) -> Any:
    if isinstance(value, timedelta):
        return value.total_seconds()
    return _core.parse_time(value) if isinstance(value, str) else value


def _by_label(values: Any) -> Any:
    """A Series goes by its labels, unless they only number its rows."""
    return values.to_dict() if is_pandas(values, "Series") and not is_pandas(values.index, "RangeIndex") else values


def _with_fleet(table: _core.Instance, count: Count, busy: Busy) -> _core.Instance:
    count, busy = cast(Count, _by_label(count)), cast(Busy, _by_label(busy))
    try:
        if isinstance(count, Mapping):
            table = table.with_fleet(
                _core.Fleet(None, [(str(name), operator.index(n)) for name, n in count.items()], [])
            )
        elif isinstance(count, Iterable):
            table = table.with_copies([operator.index(n) for n in count])
        elif count is not None:
            table = table.with_fleet(_core.Fleet(operator.index(count), [], []))
    except TypeError:
        raise ValueError(f"count is {count!r}, but counts must be whole numbers") from None
    if isinstance(busy, Mapping):
        times = as_floats([_as_time(time) for time in busy.values()], "busy").tolist()
        return table.with_fleet(_core.Fleet(None, [], list(zip(_names(busy), times, strict=True))))
    return table if busy is None else table.with_busy(as_floats(busy, "busy").ravel().tolist())
