"""What the model sees: the core's features of each likely pair, and where jobs of the same name went before."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import numpy.typing as npt

from loadstone import _core
from loadstone._arrays import Indexes
from loadstone._instance import Instance

HISTORY_FEATURES = ("was_here_last", "was_on_type_last", "share_of_days_here", "share_of_days_on_type")
FEATURES = (*_core.feature_names, *HISTORY_FEATURES)
_DAYS_REMEMBERED = 8

History = dict[str, list[str]]
"""For each job's name, its machines on the last days that it ran, the latest last."""


class Pairs(NamedTuple):
    job: Indexes
    machine: Indexes
    values: npt.NDArray[np.float32]

    def columns(self, names: Sequence[str]) -> npt.NDArray[np.float32]:
        return self.values[:, [FEATURES.index(name) for name in names]]


def remember(history: History, instance: Instance, schedule: Indexes) -> None:
    machines = instance.machines
    for job, machine in zip(instance.jobs, schedule.tolist(), strict=True):
        history[job] = [*history.get(job, ())[1 - _DAYS_REMEMBERED :], machines[machine]]


def _type_of(machine: str) -> str:
    name, _, number = machine.rpartition("#")
    return name if name and number.isdigit() else machine


def quick_schedule(instance: Instance) -> Indexes:
    """The schedule of the short search that the features rest on, with -1 for a job that takes no time."""
    pairs = pairs_of(instance, {})
    chosen = pairs.columns(["in_quick_search"])[:, 0] > 0
    machines = np.full(instance.num_jobs, -1, dtype=np.int32)
    machines[pairs.job[chosen]] = pairs.machine[chosen]
    return machines


def pairs_of(instance: Instance, history: History) -> Pairs:
    machines = instance.machines
    types = [_type_of(machine) for machine in machines]
    index = {name: at for at, name in enumerate(machines)}
    pasts = [history.get(job, []) for job in instance.jobs]
    last = np.array([index.get(past[-1], -1) if past else -1 for past in pasts], dtype=np.int32)
    job, machine, from_core = _core.pair_features(instance._core, last)

    remembered = np.full((len(job), len(HISTORY_FEATURES)), np.nan, dtype=np.float32)
    starts = np.searchsorted(job, np.arange(instance.num_jobs + 1))
    for past, start, end in zip(pasts, starts[:-1], starts[1:], strict=True):
        if past and end > start:
            days, days_on_type, last_type = Counter(past), Counter(map(_type_of, past)), _type_of(past[-1])
            remembered[start:end] = [
                (
                    machines[m] == past[-1],
                    types[m] == last_type,
                    days[machines[m]] / len(past),
                    days_on_type[types[m]] / len(past),
                )
                for m in machine[start:end].tolist()
            ]
    return Pairs(job, machine, np.hstack([from_core.reshape(len(job), len(_core.feature_names)), remembered]))
