"""A column of pandas, polars or Arrow, as the numbers and texts that the core takes."""

import sys
from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from loadstone._arrays import DURATIONS, Floats, Indexes, as_seconds, is_missing
from loadstone._decimals import NARROW_FLOATS, as_doubles

# Past this a double drops digits, which an identifier needs.
_LARGEST_EXACT = 2**53


class Column(NamedTuple):
    """A cell is `texts[code]` where it has a code that is not negative, and else its number. NaN is an empty cell."""

    numbers: Floats | None
    is_whole: bool = False
    codes: Indexes | None = None
    texts: Sequence[str] = ()

    def take(self, rows: Indexes) -> "Column":
        """The row -1 gives an empty cell."""
        numbers = None if self.numbers is None else np.append(self.numbers, np.nan)[rows]
        codes = None if self.codes is None else np.append(self.codes, np.int32(-1))[rows]
        return self._replace(numbers=numbers, codes=codes)


def of_texts(texts: Sequence[str]) -> Column:
    return Column(None, codes=np.arange(len(texts), dtype=np.int32), texts=texts)


def of_pandas(series: Any) -> Column:
    dtype = series.dtype
    if dtype.name == "category":
        return of_pandas(dtype.categories).take(series.array.codes)
    if isinstance(dtype, np.dtype) and dtype.kind in "iufm":
        return _of_array(series.to_numpy())
    if dtype.kind in "iuf":
        stored = getattr(dtype, "numpy_dtype", getattr(dtype, "subtype", float)) if dtype.kind == "f" else float
        numbers = series.to_numpy(dtype=stored, na_value=np.nan)
        return _of_numbers(numbers, dtype.kind != "f") or _of_cells(series.tolist())
    return _of_cells(series.tolist())


def of_polars(series: Any) -> Column:
    dtype, polars = series.dtype, sys.modules["polars"]
    if dtype == polars.Duration or dtype.is_float():
        return _of_array(series.to_numpy())
    if dtype.is_integer():
        return _of_numbers(series.cast(polars.Float64).to_numpy(), True) or _of_cells(series.to_list())
    return _of_cells(series.to_list())


def of_arrow(chunks: Any) -> Column:
    kind, types = chunks.type, sys.modules["pyarrow"].types
    if types.is_dictionary(kind) and types.is_floating(kind.value_type):
        return of_arrow(chunks.cast(kind.value_type))
    if types.is_duration(kind):
        return _of_array(np.asarray(chunks))
    if types.is_integer(kind) or types.is_floating(kind):
        return _of_numbers(np.asarray(chunks), types.is_integer(kind)) or _of_cells(chunks.to_pylist())
    return _of_cells(chunks.to_pylist())


def _of_array(array: Any) -> Column:
    if array.dtype.kind == "m":
        return Column(array / np.timedelta64(1, "s"))
    return _of_numbers(array, array.dtype.kind != "f") or _of_cells(array.tolist())


def _of_numbers(array: Any, is_whole: bool) -> Column | None:
    """None if doubles cannot hold them."""
    numbers = np.require(as_doubles(array), np.float64, "A")
    return None if is_whole and (np.abs(numbers) >= _LARGEST_EXACT).any() else Column(numbers, is_whole)


def _of_cells(cells: list[Any]) -> Column:
    """Python objects of any mix of kinds. What is neither a number nor a duration is its text."""
    texts: dict[str, int] = {}
    codes = np.array(
        [texts.setdefault(cell, len(texts)) if isinstance(cell, str) else -1 for cell in cells], dtype=np.int32
    )
    numbers, is_whole = np.full(len(cells), np.nan), True
    for row in np.flatnonzero(codes < 0).tolist():
        cell = cells[row]
        if isinstance(cell, DURATIONS):
            numbers[row], is_whole = as_seconds(cell), False
        elif isinstance(cell, int | np.integer):
            if isinstance(cell, bool) or abs(int(cell)) >= _LARGEST_EXACT:
                codes[row] = texts.setdefault(str(cell), len(texts))
            else:
                numbers[row] = cell
        elif isinstance(cell, float | Decimal | Real):
            numbers[row] = number = float(str(cell) if isinstance(cell, NARROW_FLOATS) else cell)
            is_whole = is_whole and number != number
        elif not is_missing(cell):
            text = cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)
            codes[row] = texts.setdefault(text, len(texts))
    return Column(numbers, is_whole, codes if texts else None, list(texts))
