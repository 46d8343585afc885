"""Copies of machines, and their busy times."""

import operator
from collections.abc import Iterable, Mapping
from typing import Any, cast

import numpy as np

from loadstone import _core
from loadstone._arrays import as_floats, as_names, is_pandas
from loadstone._reading import Busy as Busy
from loadstone._reading import Count as Count
from loadstone._unlabelled import as_time


def with_fleet(table: _core.Instance, count: Count, busy: Busy) -> _core.Instance:
    count, busy = cast(Count, by_label(count)), cast(Busy, by_label(busy))
    if count is not None:
        table = _with_busy_of(table, _with_count(table, count))
    if isinstance(busy, Mapping):
        return table.with_fleet(_core.Fleet(None, [], _named_times(busy)))
    return table if busy is None else table.with_busy(as_floats(busy, "busy").ravel().tolist())


def open_fleet(
    table: _core.Instance, count: Count, busy: Busy, entries: list[_core.Entries]
) -> tuple[_core.Instance, list[int]]:
    """For a deadline: the instance with its busy times and every copy that is named, and the types that are fixed."""
    count, busy = cast(Count, by_label(count)), cast(Busy, by_label(busy))
    fixed = [(str(name), 1) for name in count] if isinstance(count, Mapping) else []
    everything = None if count is None or isinstance(count, Mapping) else 1
    if not isinstance(busy, Mapping):
        table, busy = with_fleet(table, None, busy), {}
    return _core.open_fleet(table, _core.Fleet(everything, fixed, _named_times(busy)), entries)


def _named_times(busy: Mapping[str, Any]) -> list[tuple[str, float]]:
    times = as_floats([as_time(time) for time in busy.values()], "busy").tolist()
    return list(zip(as_names(busy), times, strict=True))


def by_label(values: Any) -> Any:
    """A Series goes by its labels, unless they only number its rows."""
    if not is_pandas(values, "Series") or is_pandas(values.index, "RangeIndex"):
        return values
    return dict(zip(values.index, values.array, strict=True))  # to_dict() would widen a float32.


def _with_count(table: _core.Instance, count: Any) -> _core.Instance:
    try:
        if isinstance(count, Mapping):
            return table.with_fleet(
                _core.Fleet(None, [(str(name), operator.index(n)) for name, n in count.items()], [])
            )
        if isinstance(count, Iterable):
            return table.with_copies([operator.index(n) for n in count])
        return table.with_fleet(_core.Fleet(operator.index(count), [], []))
    except TypeError:
        raise ValueError(f"count is {count!r}, but counts must be whole numbers") from None


def _with_busy_of(old: _core.Instance, new: _core.Instance) -> _core.Instance:
    """Each copy keeps its busy time. A further one has its type's, if all the old copies agree, and is else free."""
    before = old.busy()
    if not before.any():
        return new
    types = np.arange(len(old.type_names()) + 1)
    old_starts, new_starts = np.searchsorted(old.types(), types), np.searchsorted(new.types(), types)
    after = np.zeros(new.num_machines)
    for kind in types[:-1]:
        known, copies = before[old_starts[kind] : old_starts[kind + 1]], after[new_starts[kind] : new_starts[kind + 1]]
        if known.size and (known == known[0]).all():
            copies[:] = known[0]
        else:
            copies[: known.size] = known[: copies.size]
    return new.with_busy(after.tolist())
