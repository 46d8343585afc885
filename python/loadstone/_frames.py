"""Tables of pandas, polars and Arrow. They go to the reader column by column, and so read as their CSV would."""

import dataclasses
import importlib.util
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from loadstone import _core
from loadstone._arrays import Floats, from_array, is_missing, is_of, is_pandas
from loadstone._columns import Column, of_arrow, of_pandas, of_polars, of_texts
from loadstone._reading import HISTORY_KEYWORDS, KEYWORDS, Outcome, Reading, as_words, call_reader

# The reader tells a table's layout from this many rows.
_HEAD_ROWS = 200


@dataclasses.dataclass
class _Frame:
    rows: int
    headings: list[str]
    columns: list[Column]
    labels: Sequence[object]
    """Of the rows: pandas' index."""
    labels_heading: str | None = None
    """None if the labels are whole numbers under no heading, which may be no more than the rows' places."""
    matrix: Floats | None = None
    """All the cells, if the frame has them as one array of doubles."""


def is_frame(value: object) -> bool:
    if is_pandas(value, "DataFrame") or is_of(value, "polars", "DataFrame") or is_of(value, "polars", "LazyFrame"):
        return True
    if is_pandas(value, "Series"):  # Its labels are attributes too.
        return False
    return hasattr(value, "__arrow_c_stream__") and (hasattr(value, "schema") or hasattr(value, "columns"))


def as_table(frame: Any) -> Any:
    """A DataFrame of pandas or polars, or an Arrow table."""
    if is_of(frame, "polars", "LazyFrame"):
        return frame.collect()
    if is_pandas(frame, "DataFrame") or is_of(frame, "polars", "DataFrame"):
        return frame
    try:
        import pyarrow
    except ImportError as error:
        raise ImportError(f"a {type(frame).__name__} is read through Arrow: pip install pyarrow") from error
    table = frame if isinstance(frame, pyarrow.Table) else pyarrow.table(frame)
    origin = table.schema.pandas_metadata or {}
    if origin and importlib.util.find_spec("pandas") is not None:
        return table.to_pandas(integer_object_nulls=True)
    if any(len(origin.get(axis, ())) > 1 for axis in ("index_columns", "column_indexes")):
        raise ImportError("this Arrow table holds several levels of a pandas index: pip install pandas")
    return table


def as_lists(table: Any) -> dict[str, list[Any]]:
    """The columns of a table of polars or Arrow, by heading."""
    return dict(table.to_dict(as_series=False) if is_of(table, "polars", "DataFrame") else table.to_pydict())


def from_frame(value: Any, reading: Reading) -> Outcome:
    reading.allow_only(*(name for name in KEYWORDS if name not in ("shape", "sheet", "encoding")))
    if reading.format not in (None, "wide", "long"):
        raise ValueError(f"format is {reading.format!r}, but a DataFrame is 'wide' or 'long'")
    table = as_table(value)
    frame = _of_pandas(table, reading) if is_pandas(table, "DataFrame") else _of_columnar(table)
    _join_lists_of_needs(frame, table, reading)
    last_label = str(frame.labels[-1]) if frame.rows else ""
    is_numeric = all(column.codes is None for column in frame.columns)
    if is_numeric and set(reading.given()) <= {"transpose"} and _core.is_plain_frame(frame.headings, last_label):
        return _from_plain(frame, reading)
    return _read(frame, frame.rows, reading, with_labels=_labels_name_rows(frame, reading))


def _join_lists_of_needs(frame: _Frame, table: Any, reading: Reading) -> None:
    """A cell may hold a job's needs as a list, which the reader takes as "a;b"."""
    for at, heading in enumerate(frame.headings if reading.setup_by is not None else []):
        if str(reading.setup_by).lower() not in (heading.strip().lower(), str(at + 1)) or heading not in headings_of(
            table
        ):
            continue
        cells = table[heading].to_pylist() if is_of(table, "pyarrow", "Table") else table[heading].to_list()
        if any(isinstance(cell, list | tuple | set | frozenset | np.ndarray) for cell in cells):
            frame.columns[at] = of_texts([";".join(as_needs(cell)) for cell in cells])


def headings_of(table: Any) -> list[Any]:
    return list(table.column_names if is_of(table, "pyarrow", "Table") else table.columns)


def as_needs(cell: Any) -> list[str]:
    """The setups that one job needs, from a list, one name, or text such as "a;b"."""
    if isinstance(cell, str):
        return _core.split_needs(cell)
    if isinstance(cell, set | frozenset):
        return sorted(map(str, cell))
    return as_words(cell) if isinstance(cell, Iterable) or not is_missing(cell) else []


def from_series(series: Any, machines: Sequence[str], reading: Reading) -> Outcome:
    """One time a job. The labels are names, whatever they look like."""
    column = of_pandas(series)
    if column.codes is None and not reading.given():
        return from_array(column.numbers, series.index, machines), None
    reading.allow_only("decimal", "repeats", "cannot_run", "rates", *HISTORY_KEYWORDS)
    frame = _Frame(len(series), list(machines) or ["M1"], [column], series.index, "job")
    return _read(frame, frame.rows, reading, with_labels=True)


def _from_plain(frame: _Frame, reading: Reading) -> Outcome:
    """Numbers under machines' names are an array. The reader sees only the head, to confirm that or to doubt it."""
    if frame.rows and not all(map(_core.is_time_like, frame.headings)) and not reading.transpose:
        has_names = frame.labels_heading is not None
        try:
            head, understood = _read(frame, min(frame.rows, _HEAD_ROWS), reading, has_names)
        except ValueError:
            # With the labels, a fault in a row is reported under the name that the row would have had.
            return _read(frame, frame.rows, reading, with_labels=True)
        if head.type_names() != [heading.strip() for heading in frame.headings]:
            return (head, understood) if frame.rows <= _HEAD_ROWS else _read(frame, frame.rows, reading, has_names)
    matrix = frame.matrix
    if matrix is None:
        matrix = np.empty((frame.rows, len(frame.columns)))
        for at, column in enumerate(frame.columns):
            matrix[:, at] = column.numbers
    if reading.transpose:
        return from_array(
            matrix.T, frame.headings, frame.labels
        ), "a DataFrame, with a row a machine and a column a job"
    return from_array(matrix, frame.labels, frame.headings), "a DataFrame, with a row a job and a column a machine"


def _labels_name_rows(frame: _Frame, reading: Reading) -> bool:
    """Bare numbers do so only if no column could."""
    if frame.labels_heading is not None:
        return True
    if any(name.endswith("_column") for name in reading.given()) or reading.format == "long":
        return False
    if not all(_core.is_time_like(text) for column in frame.columns for text in column.texts[:_HEAD_ROWS]):
        return False
    is_renumbered = not np.array_equal(np.asarray(frame.labels), np.arange(frame.rows))
    return _core.is_plain_frame(frame.headings, "") or (is_renumbered and len(frame.columns) == 1)


def _read(frame: _Frame, rows: int, reading: Reading, with_labels: bool) -> Outcome:
    columns = [(heading, *column) for heading, column in zip(frame.headings, frame.columns, strict=True)]
    if with_labels:
        names = [
            "" if is_missing(label) and not isinstance(label, str) else str(label) for label in frame.labels[:rows]
        ]
        columns.insert(0, (frame.labels_heading or "", *of_texts(names)))
    return call_reader(lambda options: _core.read_frame(columns, rows, options), reading)


def _of_pandas(table: Any, reading: Reading) -> _Frame:
    if table.columns.nlevels > 1:
        table = table.set_axis(_headings_of_levels(table.columns), axis="columns")
    table = _without_levels(table, reading)
    index = table.index
    has_names = any(index.names) or index.dtype.kind not in "iu"
    return _Frame(
        rows=len(table),
        headings=[str(label) for label in table.columns],
        columns=[of_pandas(series) for _, series in table.items()],
        labels=index,
        labels_heading=str(index.name or "") if has_names else None,
        matrix=table.to_numpy() if all(dtype == np.float64 for dtype in set(table.dtypes)) else None,
    )


def _headings_of_levels(columns: Any) -> list[str]:
    """Columns as `pivot` leaves them are named by the levels that differ."""
    labels = [[str(part) for part in label] for label in columns]
    # A column that was added afterwards, as by `reset_index`, has only its first level.
    pivoted = [label for label in labels if label[-1]]
    levels = [level for level in range(columns.nlevels) if len({label[level] for label in pivoted}) > 1]
    for level in levels:
        if columns.names[level] is None and any(columns.names[level + 1 :]):
            one, other, *_ = dict.fromkeys(label[level] for label in pivoted)
            raise ValueError(
                f"times has columns of several quantities, such as {one!r} and {other!r}; keep only the times, as "
                "with pivot(values=...), or name that level of the columns if it tells machines apart"
            )
    return [
        "::".join([label[level] for level in levels or [-1]] if label[-1] else filter(None, label)) for label in labels
    ]


def _without_levels(table: Any, reading: Reading) -> Any:
    """An index of jobs and machines, as `groupby` leaves it, becomes the columns of a long table."""
    if table.index.nlevels == 1:
        return table
    names_levels = reading.job_column is not None or reading.machine_column is not None
    if names_levels or any(_core.heads_machines(str(level)) for level in table.index.names):
        return table.reset_index()
    if table.shape[1] == 1:
        raise ValueError(
            "times has one column under an index of several levels; if each row is a job on a machine, name the levels "
            "'job' and 'machine', and otherwise join them into one"
        )
    return table


def _of_columnar(table: Any) -> _Frame:
    rows = len(table)
    if not is_of(table, "pyarrow", "Table"):
        return _Frame(rows, table.columns, [of_polars(series) for series in table.get_columns()], range(rows))
    frame = _Frame(rows, table.column_names, [of_arrow(chunks) for chunks in table.columns], range(rows))
    # Where pandas is not installed, its index is still there as the last column.
    index = (table.schema.pandas_metadata or {}).get("index_columns", [])
    if len(index) == 1 and index[0] in frame.headings:
        at = frame.headings.index(index[0])
        heading, column = frame.headings.pop(at), frame.columns.pop(at)
        frame.labels = table.column(at).to_pylist()
        if not heading.startswith("__index_level_"):
            frame.labels_heading = heading
        elif column.codes is not None or not column.is_whole:
            frame.labels_heading = ""
    return frame
