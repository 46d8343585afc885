"""From whatever the caller has to the arrays that the core takes."""

import itertools
import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from datetime import timedelta
from typing import Any

import numpy as np
import numpy.typing as npt

from loadstone import _core
from loadstone._decimals import NARROW_FLOATS, as_doubles

Floats = npt.NDArray[np.float64]
Indexes = npt.NDArray[np.int32]
FilePath = str | os.PathLike[str]

DURATIONS = (timedelta, np.timedelta64)

# From this size an array is used in place, since a copy would double the memory.
_BORROW_FROM_BYTES = 64 << 20


def warn(message: str) -> None:
    """Blames the first caller outside this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and frame.f_globals.get("__name__", "").startswith("loadstone."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def is_of(value: object, module: str, kind: str) -> bool:
    """Without importing the module: whoever holds one of its objects has done so already."""
    return isinstance(value, getattr(sys.modules.get(module), kind, ()))


def is_pandas(value: object, kind: str) -> bool:
    return is_of(value, "pandas", kind)


def computed(value: Any) -> Any:
    """A Dask collection as the pandas or NumPy object that it stands for."""
    if not hasattr(type(value), "__dask_graph__"):
        return value
    value = value.compute()
    if not is_pandas(value, "DataFrame") and not is_pandas(value, "Series"):
        return value
    # Each partition numbers its rows from 0.
    is_numbered = value.index.name is None and value.index.dtype.kind in "iu"
    return value.reset_index(drop=True) if is_numbered and not value.index.is_unique else value


def is_missing(value: object) -> bool:
    return value is None or str(value) in ("nan", "<NA>", "NaT")


def as_names(labels: Iterable[object] | None) -> list[str]:
    return [] if labels is None else [str(label) for label in labels]


def as_seconds(duration: Any) -> float:
    if is_pandas(duration, "Timedelta"):  # Its total_seconds() drops nanoseconds.
        duration = duration.to_timedelta64()
    return duration.total_seconds() if isinstance(duration, timedelta) else float(duration / np.timedelta64(1, "s"))


def as_paths(paths: FilePath | Iterable[FilePath]) -> list[FilePath]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)


def as_floats(values: Any, name: str) -> Floats:
    """Shares memory where it can. Masked entries and None become NaN, and durations seconds."""
    try:
        array = np.asanyarray(values)
        if _mixes_in_narrow_floats(values, array):
            cells = [float(str(cell)) if isinstance(cell, NARROW_FLOATS) else cell for cell in _leaves(values)]
            values = array = np.array(cells, dtype=array.dtype).reshape(array.shape)
        if array.dtype.kind == "O" or (array.dtype.kind == "m" and isinstance(values, list | tuple)):
            array = _in_seconds(values, array)
        if array.dtype.kind == "m":
            array = array / np.timedelta64(1, "s")
        if array.dtype.kind in "cbM":
            raise TypeError(f"{array.dtype} is not a kind of time")
        return np.ascontiguousarray(np.ma.filled(as_doubles(array), np.nan))
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a rectangular array of numbers: {error}") from None


def as_indexes(values: Any, name: str) -> Indexes:
    """NaN and None become -1."""
    numbers = as_floats(values, name)
    if numbers.ndim != 1:
        raise ValueError(f"{name} must be one list of indexes, but its shape is {numbers.shape}")
    numbers = np.where(np.isnan(numbers), -1, numbers)
    if (wrong := np.flatnonzero((numbers != np.floor(numbers)) | (np.abs(numbers) >= 2**31))).size:
        raise ValueError(f"{name}[{wrong[0]}] is {numbers[wrong[0]]}, which is not an index")
    return numbers.astype(np.int32)


def from_array(times: Any, jobs: Iterable[object] | None, machines: Iterable[object] | None) -> _core.Instance:
    if times.ndim not in (1, 2):
        raise ValueError(f"times must be jobs x machines, but its shape is {times.shape}")
    table = times[:, None] if times.ndim == 1 else times
    is_borrowed = table.flags.c_contiguous and table.nbytes >= _BORROW_FROM_BYTES
    return _core.from_matrix(table if is_borrowed else table.copy(), as_names(jobs), as_names(machines))


def _mixes_in_narrow_floats(values: Any, array: npt.NDArray[Any]) -> bool:
    """Beside other numbers, NumPy would widen them with their binary tails."""
    if array.dtype.kind == "O":
        cells: Iterable[Any] = array.flat
    elif array.dtype == np.float64 and isinstance(values, list | tuple) and array.ndim <= 2:
        cells = itertools.chain.from_iterable(values) if array.ndim == 2 else values
    else:
        return False
    return not set(map(type, cells)).isdisjoint(NARROW_FLOATS)


def _in_seconds(values: Any, array: npt.NDArray[Any]) -> npt.NDArray[Any]:
    """NumPy would give a bare number the unit of the durations beside it, or drop their unit."""
    if array.dtype.kind == "O" and not any(issubclass(kind, DURATIONS) for kind in set(map(type, array.flat))):
        return array
    seconds = []
    for cell in _leaves(values):
        if isinstance(cell, DURATIONS):
            seconds.append(as_seconds(cell))
        elif is_missing(cell) or cell in (0, np.inf):
            seconds.append(np.nan if is_missing(cell) else float(cell))
        else:
            raise ValueError(
                f"it mixes durations (timedelta) with the plain number {cell}, which has no unit; give all as "
                "durations, or all as numbers"
            )
    return np.array(seconds).reshape(array.shape)


def _leaves(values: Any) -> Iterator[Any]:
    if isinstance(values, list | tuple):
        for value in values:
            yield from _leaves(value)
    else:
        yield from np.asanyarray(values).flat
