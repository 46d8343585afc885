"""Which runs the paper's figures need."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import loadstone

EPSILON = 0.01
# The paper's rates in its running-time figures.
TIMING_RATE = 0.1


class Setting(NamedTuple):
    family: Literal["uniform", "machine-correlated"]
    machines: int
    jobs: int

    def instance(self, seed: int) -> loadstone.Instance:
        return loadstone.generate(self.family, jobs=self.jobs, machines=self.machines, seed=seed)


class Method(NamedTuple):
    algorithm: str
    budget: int = 0

    def label(self) -> str:
        return f"{self.algorithm}, K = {self.budget}" if self.algorithm.startswith("guided") else self.algorithm


class Point(NamedTuple):
    figure: Literal["false_negative", "false_positive", "machines", "jobs"]
    setting: Setting
    seed: int
    method: Method
    rate: float


@dataclass(frozen=True)
class Plan:
    settings: tuple[Setting, ...]
    seeds: int
    rates: tuple[float, ...]
    machine_counts: tuple[int, ...]
    job_counts: tuple[int, ...]
    cap_seconds: float
    """For the running-time figures."""
    auto_seconds: float


GUIDED = tuple(Method("guided", budget) for budget in (0, 1, 2))
EDITING = tuple(Method("guided-edit", budget) for budget in (1, 2))
LST, AUTO = Method("lst"), Method("auto", 1)
CLASSICAL = (Method("lst-ptas"), Method("mordechai"))

FULL = Plan(
    settings=(
        Setting("uniform", 10, 100),
        Setting("uniform", 10, 50),
        Setting("uniform", 5, 100),
        Setting("machine-correlated", 10, 100),
    ),
    seeds=5,
    rates=(0, 0.01, 0.02, 0.04, 0.1, 0.2, 0.5, 1),
    machine_counts=(2, 3, 4, 5, 6, 8, 10),
    job_counts=(5, 7, 9, 11, 13, 15, 20, 25),
    cap_seconds=3,
    auto_seconds=0.1,
)
TINY = Plan(
    (Setting("uniform", 3, 12), Setting("machine-correlated", 3, 10)), 2, (0, 0.2, 1), (2, 3), (4, 30), 0.05, 0.05
)


def points(plan: Plan) -> Iterator[Point]:
    for seed in range(plan.seeds):
        for setting in plan.settings:
            for rate in plan.rates:
                yield from (Point("false_negative", setting, seed, method, rate) for method in (*GUIDED, LST, AUTO))
                yield from (
                    Point("false_positive", setting, seed, method, rate) for method in (*GUIDED, *EDITING, LST, AUTO)
                )
        for method in (*GUIDED, LST, *CLASSICAL):
            yield from (
                Point("machines", Setting("uniform", m, 10), seed, method, TIMING_RATE) for m in plan.machine_counts
            )
            yield from (Point("jobs", Setting("uniform", 5, n), seed, method, TIMING_RATE) for n in plan.job_counts)
