"""What a solve returns."""

import dataclasses
import html
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
import numpy.typing as npt

from loadstone import _core
from loadstone._arrays import FilePath, Floats, Indexes
from loadstone._instance import Instance, wrap

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class Progress(NamedTuple):
    """The state of a solve just after a better schedule or bound. `method` is for logs, and may change."""

    seconds: float
    makespan: float
    lower_bound: float
    method: str


class EngineReport(NamedTuple):
    """What one stage or engine spent, and how often it improved the schedule and the bound. Names may change."""

    name: str
    seconds: float
    work: int
    improved_schedule: int
    improved_bound: int


class PredictionReport(NamedTuple):
    """What became of the prediction: given = ignored + kept + moved."""

    given: int
    ignored: int
    kept: int
    moves: Indexes
    """A row for each job that is elsewhere: the job, the predicted machine and its machine now."""

    @property
    def moved(self) -> int:
        return len(self.moves)


class Proof(NamedTuple):
    """A certificate that no schedule ends before `bound`, as a whole price for each job. `check_proof` verifies it."""

    bound: float
    prices: npt.NDArray[np.int64]


class ProofWithRules(NamedTuple):
    """As a `Proof`, but only schedules that keep the rules count. It is stored as "loadstone-proof/2"."""

    bound: float
    prices: npt.NDArray[np.int64]
    setup_prices: Sequence[int] = ()
    """One a setup, or none."""
    rates: Sequence[tuple[float, float, Sequence[float]]] = ()
    """Hints for the checker: for each machine type, what a unit of time, a slot and each resource are worth."""


def proof_of(fields: tuple[Any, ...]) -> Proof | ProofWithRules:
    return Proof(*fields) if len(fields) == len(Proof._fields) else ProofWithRules(*fields)


class DeadlineReport(NamedTuple):
    """The fewest `copies`, of each type that was not fixed, that were found to finish by `time`."""

    time: float
    copies: int
    proved_fewest: bool


class ReplanReport(NamedTuple):
    """What `replan` chose between: the makespan with no moves, and the best found with any number."""

    unmoved_makespan: float
    best_makespan: float
    moves_at_best: int
    slack: float


class RuleCost(NamedTuple):
    """The makespan that was found without a rule: "slots", "setups", or the name of a resource or of labels."""

    rule: str
    makespan_without: float


@dataclass(frozen=True, eq=False)
class Result:
    """A schedule, and a lower bound that no schedule can beat. Picklable; `print` gives the command's summary."""

    makespan: float
    lower_bound: float
    gap: float
    """(makespan - lower_bound) / makespan."""
    status: Literal["optimal", "feasible"]
    stop_reason: Literal["optimal", "gap", "completed", "time_limit", "work_limit", "interrupted"]
    algorithm: str
    seconds: float
    assignment: Indexes = field(repr=False)
    """For each job, the index of its machine, from 0."""
    loads: Floats = field(repr=False)
    """When each machine finishes."""
    guarantee_holds: bool = field(repr=False)
    """Whether the paper's outer-layer theorem is known to hold for this result."""
    pinned: int = field(repr=False)
    """How many jobs were pinned. The bound and the status speak of schedules that keep them, and `max_moves`."""
    max_moves: int | None = field(repr=False)
    prediction: PredictionReport | None = field(repr=False)
    history: list[Progress] = field(repr=False)
    instance: Instance = field(repr=False)
    engines: list[EngineReport] = field(default_factory=list, repr=False)
    internal_fault: str | None = field(default=None, repr=False)
    """None, unless a bound came out above the makespan. The schedule is then valid, but is not called optimal."""
    proof: Proof | ProofWithRules | None = field(default=None, repr=False)
    """The certificate, if `solve` was asked for one. It assumes the pins, but not `max_moves`."""
    deadline: DeadlineReport | None = field(default=None, repr=False)
    replan: ReplanReport | None = field(default=None, repr=False)
    usage: dict[str, Floats] = field(default_factory=dict, repr=False)
    """For each resource, the sum of the demands on each machine; in bytes if they had size units."""
    setup_loads: Floats | None = field(default=None, repr=False)
    """The part of each machine's load that is setups, if there are any."""
    rule_costs: list[RuleCost] = field(default_factory=list, repr=False)
    """The rules that were seen to cost makespan, the costliest first."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"usage": {}, "rule_costs": []} | state)  # Earlier releases stored neither.

    @property
    def estimated_jobs(self) -> list[int]:
        """The jobs whose time on their machine is a prediction."""
        placed = enumerate(self.assignment.tolist() if self.instance.has_estimates else [])
        return [job for job, machine in placed if self.instance.is_estimated(job, machine)]

    @property
    def estimated(self) -> int:
        """How many of the schedule's times are predictions."""
        return len(self.estimated_jobs)

    @property
    def certified_bound(self) -> float | None:
        """The certificate's bound. It is below `lower_bound` where that needed branching."""
        return None if self.proof is None else self.proof.bound

    def to_frame(self) -> "pd.DataFrame":
        """The schedule by name, as the columns job, machine, start and end. Needs pandas."""
        import pandas as pd

        names = self.instance.machines
        start, end = _core.timetable(self.instance._core, vars(self))
        machines = [names[machine] for machine in self.assignment]
        return pd.DataFrame({"job": self.instance.jobs, "machine": machines, "start": start, "end": end})

    def to_json(self) -> str:
        """The format "loadstone-result/1"."""
        return _core.to_json(self.instance._core, vars(self))

    def to_csv(self) -> str:
        """The schedule, as job,machine,start,end."""
        return _core.to_csv(self.instance._core, vars(self))

    def to_html(self) -> str:
        """The report: one page that needs no network."""
        return _core.to_html(self.instance._core, vars(self))

    def write(self, path: FilePath) -> None:
        """Writes .csv, .json or .html: whole, or not at all with an OSError."""
        _core.write_result(path, self.instance._core, vars(self))

    def write_proof(self, path: FilePath) -> None:
        """Writes the certificate as "loadstone-proof/1" or /2: whole, or not at all with an OSError."""
        if self.proof is None:
            raise ValueError("the result has no certificate; solve with proof=True")
        _core.write_proof(path, self.instance._core, self.proof)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws a Gantt chart with the bound marked. Needs matplotlib: pip install 'loadstone[plot]'."""
        from loadstone._plot import Chart, draw_gantt

        start, end = _core.timetable(self.instance._core, vars(self))
        moved = self.prediction.moves[:, 0].tolist() if self.prediction else []
        chart = Chart(
            self.instance, self.assignment, start, end, moved, self.loads, self.makespan, self.lower_bound, self.gap
        )
        return draw_gantt(chart, _core.setup_runs(self.instance._core, vars(self)), ax)

    def __repr__(self) -> str:
        shown = ", ".join(f"{one.name}={getattr(self, one.name)!r}" for one in dataclasses.fields(self) if one.repr)
        return f"Result({shown}){' on estimated times' if self.instance.has_estimates else ''}"

    def __str__(self) -> str:
        return _core.to_summary(self.instance._core, vars(self))

    def _repr_html_(self) -> str:
        page = html.escape(self.to_html())
        return f'<iframe sandbox="allow-scripts" style="width:100%;height:640px;border:0" srcdoc="{page}"></iframe>'


def result_of(instance: Instance, fields: dict[str, Any]) -> Result:
    if fields["prediction"] is not None:
        given, ignored, kept, moves = fields["prediction"]
        fields["prediction"] = PredictionReport(given, ignored, kept, moves.reshape(-1, 3))
    fields["history"] = [Progress(*step) for step in fields["history"]]
    fields["engines"] = [EngineReport(*engine) for engine in fields["engines"]]
    fields["usage"] = dict(zip(_core.resource_names(instance._core), fields["usage"], strict=False))
    fields["rule_costs"] = [RuleCost(*cost) for cost in fields["rule_costs"]]
    if fields["proof"] is not None:
        fields["proof"] = proof_of(fields["proof"])
    if fields["deadline"] is not None:
        fields["deadline"] = DeadlineReport(*fields["deadline"])
    if fields["replan"] is not None:
        fields["replan"] = ReplanReport(*fields["replan"])
    if (sized := fields.pop("sized_instance")) is not None:
        instance = wrap(sized, instance.understood)
    return Result(instance=instance, **fields)
