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
    last_label = str(frame.index[-1]) if len(frame.index) else ""
    if not is_numeric or not _core.is_plain_frame([str(label) for label in frame.columns], last_label):
        return str(frame.to_csv(index=has_names))
    if not has_names and frame.shape[1] > 1 and isinstance(frame.columns[0], str):
        cells = [str(cell) for cell in frame.iloc[:200, 0]]
        if doubt := _core.doubt_about_first_column(frame.columns[0], cells, "make it the index"):
            warn(doubt)
    return None
