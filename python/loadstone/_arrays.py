"""From whatever the caller has to the arrays that the core takes."""

import os
import sys
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
import numpy.typing as npt

Floats = npt.NDArray[np.float64]
Indexes = npt.NDArray[np.int32]
FilePath = str | os.PathLike[str]


def warn(message: str) -> None:
    warnings.warn(message, stacklevel=4)


def is_pandas(value: object, kind: str) -> bool:
    """Without importing pandas: whoever holds one of its objects has done so already."""
    return "pandas" in sys.modules and isinstance(value, getattr(sys.modules["pandas"], kind))


def is_missing(value: object) -> bool:
    return value is None or str(value) in ("nan", "<NA>")


def as_paths(paths: FilePath | Iterable[FilePath]) -> list[FilePath]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)


def as_floats(values: Any, name: str) -> Floats:
    """Shares memory where it can. Masked entries and None become NaN, and durations seconds."""
    try:
        array = np.asanyarray(values)
        if array.dtype.kind == "m":
            array = array / np.timedelta64(1, "s")
        if array.dtype.kind in "cbM":
            raise TypeError(f"{array.dtype} is not a kind of time")
        return np.ascontiguousarray(np.ma.filled(array.astype(np.float64, copy=False), np.nan))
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
