"""Bounds and checks that need no search."""

from typing import Any, NamedTuple

from loadstone import _core
from loadstone._arrays import Floats, Indexes
from loadstone._assignments import as_entries
from loadstone._instance import as_instance


class Bound(NamedTuple):
    """The LP relaxation's value, the seconds that it took, and the best bound that needs no search."""

    lp: float
    lp_seconds: float
    lower_bound: float


class Verdict(NamedTuple):
    """A sentence for each fault in a schedule; and from the entries without one, each machine's load and job count."""

    faults: list[str]
    makespan: float
    loads: Floats
    jobs: Indexes

    @property
    def valid(self) -> bool:
        return not self.faults

    def __bool__(self) -> bool:
        return self.valid


def bound(times: Any, **reading: Any) -> Bound:
    """Bounds the makespan from below. The keywords are those of `read_instance`."""
    return Bound(*_core.bound(as_instance(times, **reading)._core))


def check(times: Any, schedule: Any, **reading: Any) -> Verdict:
    """Recomputes a schedule's loads with none of the solver's code. The keywords are those of `read_instance`."""
    instance = as_instance(times, **reading)
    return Verdict(*_core.check(instance._core, as_entries(instance, schedule, "schedule")))
