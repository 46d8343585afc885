"""Scheduling on unrelated machines (R||Cmax), with a proven bound on how good the answer is.

>>> import loadstone
>>> result = loadstone.solve([[7, 12], [2, 1], [4, 5]])
>>> result.makespan, result.status, result.assignment.tolist()
(7.0, 'optimal', [0, 1, 1])

PYTEST_DONT_REWRITE: pytest would otherwise warn if a plugin's package is imported before it starts.
"""

from loadstone._audit import Audit, audit
from loadstone._balance import balance
from loadstone._checking import Bound, Verdict, bound, check
from loadstone._core import Infeasible, NoScheduleFound
from loadstone._core import version as __version__
from loadstone._instance import EstimateFit, Instance, generate, read_instance
from loadstone._many import solve_many
from loadstone._paper import PredictionErrors, corrupt_schedule, guided_completion, measure_errors
from loadstone._proofs import ProofVerdict, check_proof
from loadstone._result import (
    DeadlineReport,
    EngineReport,
    PredictionReport,
    Progress,
    Proof,
    ProofWithRules,
    ReplanReport,
    Result,
    RuleCost,
)
from loadstone._solve import Interrupted, replan, solve
from loadstone._split import split

__all__ = [
    "Audit",
    "Bound",
    "DeadlineReport",
    "EngineReport",
    "EstimateFit",
    "Infeasible",
    "Instance",
    "Interrupted",
    "NoScheduleFound",
    "PredictionErrors",
    "PredictionReport",
    "Progress",
    "Proof",
    "ProofVerdict",
    "ProofWithRules",
    "ReplanReport",
    "Result",
    "RuleCost",
    "Verdict",
    "__version__",
    "audit",
    "balance",
    "bound",
    "check",
    "check_proof",
    "corrupt_schedule",
    "generate",
    "guided_completion",
    "measure_errors",
    "read_instance",
    "replan",
    "solve",
    "solve_many",
    "split",
]
