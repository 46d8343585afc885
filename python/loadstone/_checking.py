"""Bounds and checks that need no search."""

import math
from typing import Any, NamedTuple

import numpy as np

from loadstone import _core
from loadstone._arrays import Floats, Indexes
from loadstone._assignments import as_entries
from loadstone._instance import as_instance
from loadstone._proofs import check_proof, pins_of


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


def check(
    times: Any, schedule: Any, *, proof: Any = None, pin: Any = None, pins: Any = None, **reading: Any
) -> Verdict:
    """Recomputes a schedule's loads with none of the solver's code.

    A job that is not where `pin` (or `pins`) puts it is a fault, and so is a `proof` that `check_proof` does not find
    to hold. With a proof, the schedule may be None. The other keywords are those of `read_instance`.
    """
    instance = as_instance(times, **reading)
    if schedule is None and proof is not None:
        verdict = Verdict([], math.nan, np.empty(0), np.empty(0, dtype=np.int32))
    else:
        entries = as_entries(instance, schedule, "schedule")
        verdict = Verdict(*_core.check(instance._core, entries, pins_of(instance, pin, pins)))
    if proof is not None and not (decided := check_proof(instance, proof, pin=pin, pins=pins)):
        verdict.faults.append(decided.message)
    return verdict
