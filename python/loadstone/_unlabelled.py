"""Times with no headings to read: arrays, SciPy's sparse matrices, and dicts of one time a job."""

import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from loadstone import _core
from loadstone._arrays import DURATIONS, Floats, Indexes, as_floats, as_names, as_seconds, from_array
from loadstone._decimals import NARROW_FLOATS
from loadstone._reading import HISTORY_KEYWORDS, Reading, as_words, call_reader

Labels = Iterable[object] | None


def is_sparse(value: object) -> bool:
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(value))


def from_dense(times: Any, jobs: Labels, machines: Labels, reading: Reading) -> _core.Instance:
    reading.allow_only("transpose", "cannot_run", "rates", *HISTORY_KEYWORDS)
    table = as_floats(times, "times")
    if table.ndim == 1 and reading._purpose.count is None and reading._purpose.deadline is None and not reading.speed:
        raise ValueError("times must be jobs x machines; for one time a job on identical machines, give count")
    return _from_cells(table.T if reading.transpose else table, jobs, machines, reading)


def from_sparse(matrix: Any, jobs: Labels, machines: Labels, reading: Reading) -> _core.Instance:
    """An absent entry cannot run, and a stored 0 takes no time."""
    reading.allow_only("transpose", "cannot_run", "rates", *HISTORY_KEYWORDS)
    if len(matrix.shape) != 2:
        raise ValueError(f"times must be jobs x machines, but its shape is {matrix.shape}")
    rows = (matrix.T if reading.transpose else matrix).tocsr(copy=True)
    rows.sum_duplicates()
    if matrix.format in ("bsr", "dia"):  # These pad their blocks and diagonals with zeros.
        rows.eliminate_zeros()
    pairs = rows.tocoo()
    if max(pairs.shape) >= 2**31:
        raise ValueError(f"the shape {pairs.shape} is past the limits")
    job, machine = (np.ascontiguousarray(indexes, dtype=np.int32) for indexes in (pairs.row, pairs.col))
    times = _as_times(as_floats(pairs.data, "times"), reading)
    if reading.is_of_history():
        return _from_history(pairs.shape, (job, machine, times), jobs, machines, reading)
    return _core.from_pairs(pairs.shape[0], pairs.shape[1], job, machine, times, as_names(jobs), as_names(machines))


def from_durations(durations: Mapping[object, Any], reading: Reading) -> _core.Instance:
    reading.allow_only("cannot_run", "rates", *HISTORY_KEYWORDS)
    if any(isinstance(time, Mapping) or np.ndim(time) > 0 for time in durations.values()):
        raise ValueError("a dict of times holds one time a job; give a table as a DataFrame, with a row a job")
    times = as_floats([as_time(time) for time in durations.values()], "times")
    return _from_cells(times, durations, None, reading)


def as_time(value: Any) -> Any:
    if isinstance(value, DURATIONS):
        return as_seconds(value)
    if isinstance(value, NARROW_FLOATS):
        return float(str(value))
    return _core.parse_time(value) if isinstance(value, str) else value


def _from_cells(cells: Floats, jobs: Labels, machines: Labels, reading: Reading) -> _core.Instance:
    times = _as_times(cells, reading)
    if not reading.is_of_history() or times.ndim not in (1, 2):
        return from_array(times, jobs, machines)
    table = times[:, None] if times.ndim == 1 else times
    job, machine = (indexes.astype(np.int32) for indexes in np.nonzero(~np.isnan(table)))
    return _from_history(table.shape, (job, machine, table[job, machine]), jobs, machines, reading)


def _from_history(
    shape: tuple[int, ...], pairs: tuple[Indexes, Indexes, Floats], jobs: Labels, machines: Labels, reading: Reading
) -> _core.Instance:
    names = as_names(jobs), as_names(machines)
    return call_reader(lambda options: _core.read_history(shape[0], shape[1], *pairs, *names, options), reading)[0]


def _as_times(cells: Floats, reading: Reading) -> Floats:
    if reading.cannot_run is not None:
        cells = np.where(np.isin(cells, as_floats(as_words(reading.cannot_run), "cannot_run")), np.inf, cells)
    if reading.rates:
        if (cells < 0).any():
            raise ValueError(f"the rate {cells[cells < 0][0]} is negative; give cannot_run if that is its meaning")
        cells = np.divide(1, cells, out=np.where(np.isnan(cells), np.nan, np.inf), where=(cells > 0) & (cells < np.inf))
    return cells
