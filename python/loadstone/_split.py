"""Shards that every runner works out alike."""

from typing import Any, overload

from loadstone import _core
from loadstone._arrays import warn
from loadstone._fleet import Busy, Count, with_fleet
from loadstone._instance import as_instance
from loadstone._reading import Purpose

Shard = str | tuple[int, int]


@overload
def split(times: Any = None, *, shard: Shard, **reading: Any) -> list[str]: ...
@overload
def split(times: Any = None, *, machine: str, **reading: Any) -> list[str]: ...
@overload
def split(times: Any = None, **reading: Any) -> dict[str, list[str]]: ...
def split(
    times: Any = None,
    *,
    shard: Shard | None = None,
    machine: str | None = None,
    keep_order: bool = False,
    count: Count = None,
    busy: Busy = None,
    **reading: Any,
) -> list[str] | dict[str, list[str]]:
    """The names of the jobs, or groups, of one shard. They depend on the jobs and their times, and on nothing else.

    Args:
        times: As for `solve`. With `job_list` it may be None, or a path that does not exist yet.
        shard: "2/4" or (2, 4), counted from 1.
        machine: Or one machine of a mixed fleet. With neither, the result is a dict from every machine to its jobs.
        keep_order: The names are in the order of the list, or else of the times, and not sorted.
        count, busy, **reading: As for `read_instance`.
    """
    if shard is not None and machine is not None:
        raise ValueError("give shard or machine, not both")
    numbers = None if shard is None else _numbers_of(shard)
    given = 1 if numbers and count is None and _is_one_list(times) else count
    table = as_instance(times, Purpose(may_be_missing=True), count=given, **reading)._core
    table = with_fleet(table, numbers[1] if numbers and count is None and table.copies() == [1] else None, busy)
    if numbers:
        jobs = _core.split_shard(table, *numbers, bool(keep_order))
    else:
        shards = {table.machine_name(at): jobs for at, jobs in enumerate(_core.split(table, bool(keep_order)))}
        if machine is None:
            return shards
        if machine not in shards:
            raise ValueError(f"there is no machine {machine!r}; the first is {next(iter(shards))!r}")
        jobs = shards[machine]
    if not jobs:
        warn("this shard is empty; a test runner that is given no names may run every test")
    return jobs


def _numbers_of(shard: Shard) -> tuple[int, int]:
    try:
        number, shards = map(int, shard.split("/") if isinstance(shard, str) else shard)
    except (TypeError, ValueError):
        raise ValueError(f"shard is {shard!r}, but it must be like '2/4' or (2, 4)") from None
    if not 1 <= number <= shards < 2**31:
        raise ValueError(f"there is no shard {number} of {shards}; they count from 1")
    return number, shards


def _is_one_list(times: Any) -> bool:
    """Such times are read only with a count."""
    return isinstance(times, list | tuple) or getattr(times, "ndim", None) == 1
