"""Floats of 16 and 32 bits, as the decimals that they print as: 0.1, and not 0.10000000149."""

from typing import Any

import numpy as np
import numpy.typing as npt

NARROW_FLOATS = (np.float16, np.float32)

_POWERS_OF_TEN = np.array([float(10**power) for power in range(23)])  # All that a double holds exactly.
_SMALLEST_BY_POWERS = 1e-13
_CELLS_AT_ONCE = 1 << 15


def as_doubles(array: npt.NDArray[Any]) -> npt.NDArray[np.float64]:
    """Shares memory where it can, and keeps a mask."""
    if array.dtype.type not in NARROW_FLOATS:
        return array.astype(np.float64, copy=False)
    doubles = array.astype(np.float64, order="C")
    cells = np.asarray(doubles).reshape(-1)
    for start in range(0, cells.size, _CELLS_AT_ONCE):
        _drop_tails(cells[start : start + _CELLS_AT_ONCE], array.dtype.type)
    return doubles


def _drop_tails(cells: npt.NDArray[np.float64], kind: Any) -> None:
    """Rounds each cell to the fewest digits that give the same narrow float. Going by text is many times slower."""
    limits, sizes = np.finfo(kind), np.abs(cells)
    is_usual = (sizes >= max(float(limits.tiny), _SMALLEST_BY_POWERS)) & (sizes < 2.0 ** (limits.nmant + 1))
    unusual = np.flatnonzero(~is_usual & (sizes > 0) & (sizes < np.inf))
    cells[unusual] = cells[unusual].astype(kind).astype(str).astype(np.float64)
    left = np.flatnonzero(is_usual & (cells != np.rint(cells)))
    places = np.maximum(limits.precision - 1 - np.floor(np.log10(sizes[left])).astype(np.intp), 0)
    while left.size:
        exact, scale = cells[left], _POWERS_OF_TEN[places]
        rounded = np.rint(exact * scale) / scale
        fits = rounded.astype(kind) == exact
        cells[left] = np.where(fits, rounded, exact)
        left, places = left[~fits], places[~fits] + 1
