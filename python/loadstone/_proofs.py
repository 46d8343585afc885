"""Certificates of lower bounds, and their checker."""

import json
import os
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np

from loadstone import _core
from loadstone._assignments import as_pins
from loadstone._instance import Instance, as_instance
from loadstone._result import Proof, ProofWithRules, Result, proof_of


class ProofVerdict(NamedTuple):
    """Whether a certificate proves its bound. It is true only if so; "too_costly" says nothing about the claim."""

    status: Literal["holds", "does_not_hold", "too_costly"]
    bound: float
    message: str

    def __bool__(self) -> bool:
        return self.status == "holds"


def check_proof(times: Any, proof: Any, *, pin: Any = None, pins: Any = None, **reading: Any) -> ProofVerdict:
    """Decides a certificate in exact arithmetic, with none of the solver's code.

    Args:
        times: As for `solve`.
        proof: A path, a Proof or ProofWithRules, a Result that has one, or a dict in the format of the file.
        pin, pins: Under either name, the pins that the certificate may assume, as for `solve`.
        **reading: The keywords of `read_instance`.
    """
    instance = as_instance(times, **reading)
    return ProofVerdict(*_core.check_proof(instance._core, _as_proof(instance, proof), pins_of(instance, pin, pins)))


def pins_of(instance: Instance, pin: Any, pins: Any) -> _core.Partial:
    if pin is not None and pins is not None:
        raise ValueError("pin and pins are the same option; give one")
    return as_pins(instance, pins if pin is None else pin)


def _as_proof(instance: Instance, value: Any) -> Proof | ProofWithRules:
    if isinstance(value, str | os.PathLike):
        return proof_of(_core.read_proof(instance._core, value))
    if isinstance(value, Mapping):
        return proof_of(_core.parse_proof(instance._core, json.dumps(value, default=_plain)))
    if isinstance(value, Result):
        if value.proof is None:
            raise ValueError("the result has no certificate; solve with proof=True")
        value = value.proof
    if not isinstance(value, Proof | ProofWithRules):
        raise ValueError(f"proof must be a path, a Proof, a Result or a dict, not {type(value).__name__}")
    prices = np.asarray(value.prices)
    if prices.ndim != 1 or (prices.size > 0 and prices.dtype.kind not in "iu"):
        raise ValueError("the prices must be whole numbers, one a job")
    return value._replace(bound=float(value.bound), prices=np.ascontiguousarray(prices, dtype=np.int64))


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Mapping):
        return dict(value)
    raise ValueError(f"a certificate cannot hold {type(value).__name__}")
