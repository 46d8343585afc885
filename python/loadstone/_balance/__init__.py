"""Balancing inside a program. A call has microseconds, so the usual input takes few steps here."""

import operator
from typing import Any

import numpy as np
import numpy.typing as npt

from loadstone import _core
from loadstone._arrays import Floats, is_missing
from loadstone._balance.tensors import as_array
from loadstone._decimals import as_doubles

Wholes = npt.NDArray[np.int64]

_FREE = -1
_LARGEST = 2**62


def balance(
    weights: Any,
    parts: int,
    *,
    max_jobs: Any = None,
    sizes: Any = None,
    capacity: Any = None,
    apart: Any = None,
    previous: Any = None,
    effort: float = 1,
) -> Wholes:
    """The part of each weight, from 0, so that the fullest part is light. Every caller gets the same answer.

    >>> balance([8, 7, 6, 5, 4], 2).tolist()
    [1, 1, 0, 0, 0]

    Args:
        weights: A list, array or CPU tensor. With two dimensions, each row is a problem of its own, and each of the
            other lists may hold for all rows or have a row for each.
        parts: How many there are.
        max_jobs: The most jobs in a part: one number, or one for each part.
        sizes: For each job, how much it takes up of one more resource, such as memory.
        capacity: The most that the sizes in a part may add up to: one number, or one for each part.
        apart: For each job, a label. Jobs with the same label go in different parts; -1, None, NaN and "" are free.
        previous: For each job, its part so far, or -1. Few jobs then move, for a fullest part up to 0.5% heavier.
        effort: Scales the work.

    Raises:
        Infeasible: No answer keeps the rules.
        NoScheduleFound: None was found, and none is proved impossible.
    """
    values = np.asarray(_numbers(weights, "weights"), np.float64, order="C")
    shape = values.shape
    if not 1 <= len(shape) <= 2:
        raise ValueError(f"weights has {len(shape)} dimensions, but it must be a list, or a table with a problem a row")
    try:
        count = operator.index(parts)
    except TypeError:
        raise TypeError(f"parts is {parts!r}, but it must be a whole number") from None
    if not 1 <= count < 2**31:
        raise ValueError(f"parts is {count}, but it must be from 1 to 100000")
    if max_jobs is not None:
        max_jobs = _by_part(_wholes(max_jobs, "max_jobs"), "max_jobs", shape, count)
    if sizes is not None:
        sizes = _by_job(_amounts(sizes, "sizes"), "sizes", shape)
    if capacity is not None:
        capacity = _by_part(_amounts(capacity, "capacity"), "capacity", shape, count)
    if apart is not None:
        apart = _by_job(_labels(apart), "apart", shape)
    if previous is not None:
        previous = _by_job(_wholes(previous, "previous"), "previous", shape)
    if not hasattr(effort, "__float__"):
        raise TypeError(f"effort is {effort!r}, but it must be a number")
    result = np.empty(shape, np.int64)
    _core.balance_into(result, values, count, max_jobs, sizes, capacity, apart, previous, float(effort))
    return result


def _numbers(value: Any, name: str) -> npt.NDArray[Any]:
    array = as_array(value, name)
    if array.dtype.kind in "fiub":
        return array
    if array.dtype.kind == "O":
        for entry in array.flat:
            if not hasattr(entry, "__float__") or isinstance(entry, str | bytes):
                raise TypeError(f"{name} must hold numbers, but it has {entry!r}")
    elif not np.can_cast(array.dtype, np.float64):  # Other packages add types, such as bfloat16.
        raise TypeError(f"{name} must hold real numbers, but its type is {array.dtype}")
    return array.astype(np.float64)


def _amounts(value: Any, name: str) -> Floats:
    return as_doubles(_numbers(value, name))


def _wholes(value: Any, name: str) -> Wholes:
    array = _numbers(value, name)
    if array.dtype.kind != "i":
        array = array.astype(np.float64)
        if (wrong := array[array != np.floor(array)]).size:
            raise ValueError(f"{name} has {wrong[0]}, but it must hold whole numbers")
        array = np.clip(array, -_LARGEST, _LARGEST)
    return np.asarray(array, np.int64)


def _labels(value: Any) -> Wholes:
    array = as_array(value, "apart")
    if array.dtype.kind in "iub":
        return array.astype(np.int64, copy=False)
    if isinstance(value, list | tuple):  # NumPy would turn the labels of a mixed list into text.
        array = np.array(value, object)
    numbers: dict[object, int] = {}
    labels = [_FREE if _is_free(label) else numbers.setdefault(label, len(numbers)) for label in array.ravel().tolist()]
    return np.array(labels, np.int64).reshape(array.shape)


def _is_free(label: object) -> bool:
    return not label if isinstance(label, str | bytes) else is_missing(label) or label == _FREE


def _by_job(array: npt.NDArray[Any], name: str, shape: tuple[int, ...]) -> npt.NDArray[Any]:
    if array.shape not in (shape, shape[-1:]):
        raise ValueError(f"{name} has the shape {array.shape}, but the weights have {shape}")
    return np.ascontiguousarray(array)


def _by_part(array: npt.NDArray[Any], name: str, shape: tuple[int, ...], parts: int) -> npt.NDArray[Any]:
    if array.ndim == 0:
        return array
    whole = (*shape[:-1], parts)
    try:
        return np.ascontiguousarray(np.broadcast_to(array, whole))
    except ValueError:
        raise ValueError(
            f"{name} has the shape {array.shape}, but it must be one number, or one for each part: {whole}"
        ) from None
