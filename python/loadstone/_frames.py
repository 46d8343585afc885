"""pandas tables: plain ones become arrays, and the others go to the reader, so that they read as their files would."""

from typing import Any

from loadstone import _core
from loadstone._arrays import warn


def without_levels(frame: Any) -> Any:
    """An index of jobs and machines, as `groupby` leaves it, becomes the columns of a long table."""
    if frame.index.nlevels == 1:
        return frame
    if any(_core.heads_machines(str(level)) for level in frame.index.names):
        return frame.reset_index()
    if frame.shape[1] == 1:
        raise ValueError(
            "times has one column under an index of several levels; if each row is a job on a machine, name the levels "
            "'job' and 'machine', and otherwise join them into one"
        )
    return frame


def as_csv_unless_plain(frame: Any) -> str | None:
    """None for numbers under machines' names. Names in a column, long tables, durations and totals are text."""
    has_names = any(frame.index.names) or frame.index.dtype.kind not in "iu"
    is_numeric = all(dtype.kind in "iuf" for dtype in frame.dtypes)
    ends_in_total = any(_core.heads_total(str(label)) for label in frame.index[-1:])
    if not is_numeric or ends_in_total or not all(_core.could_name_machine(str(label)) for label in frame.columns):
        return str(frame.to_csv(index=has_names))
    if not has_names and frame.shape[1] > 1 and isinstance(frame.columns[0], str) and _counts_up(frame.iloc[:, 0]):
        warn(
            f"column {frame.columns[0]!r} counts up from row to row, but is read as times; "
            "if it holds names, make it the index"
        )
    return None


def _counts_up(column: Any) -> bool:
    return _core.looks_like_identifiers([str(cell) for cell in column.iloc[:200]])
