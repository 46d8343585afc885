"""Random problems under rules, each with a valid schedule, and their score without Loadstone."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import numpy.typing as npt

Ints = npt.NDArray[np.int64]


@dataclass
class Problem:
    """Amounts and times are whole. Machines are numbered type by type."""

    times: Ints
    copies: int
    max_jobs: int | None = None
    demand: dict[str, Ints] = field(default_factory=dict)
    capacity: dict[str, Ints] = field(default_factory=dict)
    apart: Ints | None = None
    needs: list[list[int]] = field(default_factory=list)
    setup_times: Ints = field(default_factory=lambda: np.zeros((0, 1), np.int64))

    @property
    def types(self) -> Ints:
        return np.repeat(np.arange(self.times.shape[1]), self.copies)

    def load(self, jobs: list[int], kind: int) -> float:
        """Of a machine of this type with these jobs; infinite if they break a rule."""
        if (
            len(jobs) > (self.max_jobs or math.inf)
            or any(self.demand[name][jobs].sum() > room[kind] for name, room in self.capacity.items())
            or (self.apart is not None and len(set(self.apart[jobs])) < len(jobs))
        ):
            return math.inf
        setups = {setup for job in jobs for setup in self.needs[job]} if self.needs else set()
        return float(self.times[jobs, kind].sum() + sum(self.setup_times[setup, kind] for setup in setups))

    def makespan(self, schedule: Ints) -> float:
        return max(self.load(np.flatnonzero(schedule == at).tolist(), kind) for at, kind in enumerate(self.types))

    def keywords(self) -> dict[str, Any]:
        """For `loadstone.solve(problem.times, ...)`."""
        names = [f"M{kind + 1}" for kind in range(self.times.shape[1])]
        keywords: dict[str, Any] = {"count": self.copies, "max_jobs": self.max_jobs}
        if self.demand:
            keywords["demand"] = self.demand
            keywords["capacity"] = {
                f"{name}:{resource}": int(amount)
                for resource, room in self.capacity.items()
                for name, amount in zip(names, room, strict=True)
            }
        if self.apart is not None:
            keywords["apart"] = [f"R{label}" for label in self.apart]
        if self.needs:
            keywords["needs"] = [[f"S{setup}" for setup in setups] for setups in self.needs]
            keywords["setup_times"] = {
                f"S{setup}": dict(zip(names, row.tolist(), strict=True)) for setup, row in enumerate(self.setup_times)
            }
        return keywords

    def fit_capacity(self, name: str, demand: Ints, hidden: Ints, spare: float) -> None:
        """Gives each type a little more than its fullest machine holds in the hidden schedule."""
        used = np.bincount(hidden, demand, len(self.types)).reshape(-1, self.copies)
        self.demand[name], self.capacity[name] = demand, np.ceil(used.max(1) * (1 + spare)).astype(np.int64)


def whole(values: Any) -> Ints:
    return np.ceil(values).astype(np.int64)  # type: ignore[no-any-return]


def spread(demand: Ints, machines: int, labels: Ints | None = None) -> Ints:
    """Largest first onto the emptiest machine that lacks the job's label."""
    used, schedule = np.zeros(machines), np.full(len(demand), -1)
    for job in np.argsort(-demand, kind="stable"):
        room = used.copy()
        if labels is not None:
            room[schedule[(labels == labels[job]) & (schedule >= 0)]] = math.inf
        schedule[job] = room.argmin()
        used[schedule[job]] += demand[job]
    return schedule


def embedding_tables(random: np.random.Generator, machines: int, each: int) -> Problem:
    """Small tables are looked up most, so time and memory pull apart."""
    rows = np.minimum(random.lognormal(5, 1.2, machines * each), 150 * each)
    problem = Problem(whole(4000 / np.sqrt(rows) * random.lognormal(0, 0.5, len(rows)))[:, None], machines)
    problem.fit_capacity("mem", whole(rows), spread(whole(rows), machines), 0.02)
    return problem


def brokers(random: np.random.Generator, machines: int, each: int) -> Problem:
    """Partitions with a busy leader and quieter followers, on an old and a new kind of broker."""
    labels = np.arange(machines * each) // min(3, machines - 1)
    traffic = random.lognormal(5, 0.7, labels[-1] + 1)[labels] * np.where(np.diff(labels, prepend=-1), 1, 0.4)
    problem = Problem(whole(traffic[:, None] * [1, 1.6]), machines // 2, max_jobs=2 * each, apart=labels)
    disk = whole(random.lognormal(6, 0.6, labels[-1] + 1))[labels]
    problem.fit_capacity("disk", disk, spread(disk, machines, labels), 0.03)
    return problem


def experts(random: np.random.Generator, machines: int, each: int) -> Problem:
    """Every slot is taken, and the busiest experts have replicas that share their tokens."""
    tokens = random.pareto(2, machines * each - machines) * 400 + 100
    replicas = np.ones(len(tokens), np.int64)
    for _ in range(machines):
        replicas[np.where(replicas < machines, tokens / replicas, 0).argmax()] += 1
    labels = np.repeat(np.arange(len(tokens)), replicas)
    return Problem(whole(tokens / replicas)[labels, None], machines, max_jobs=each, apart=labels)


def model_serving(random: np.random.Generator, machines: int, each: int) -> Problem:
    """Batches need a model loaded, and some an encoder too. They also take memory."""
    jobs, models = machines * each, max(machines // 2, 2)
    sizes = random.lognormal(4.5, 0.6, (jobs, 1)) * [1, 2.2] * random.uniform(0.8, 1.25, (jobs, 2))
    problem = Problem(whole(sizes), machines // 2)
    popularity = 1 / np.arange(1, models + 1)
    problem.needs = [[int(model)] for model in random.choice(models, jobs, p=popularity / popularity.sum())]
    for job in np.flatnonzero(random.random(jobs) < 0.3):
        problem.needs[job].append(models + int(random.integers(2)))
    problem.setup_times = whole(random.uniform(30, 150, (models + 2, 1)) * [1, 1.5])
    memory = whole(random.lognormal(4, 0.5, jobs))
    problem.fit_capacity("mem", memory, spread(memory, machines), 0.3)
    return problem


STRUCTURES: dict[str, Callable[[np.random.Generator, int, int], Problem]] = {
    "embedding tables": embedding_tables,
    "brokers": brokers,
    "experts": experts,
    "model serving": model_serving,
}


def draw(
    seed: int, machines: tuple[int, ...] = (8, 32, 128), each: tuple[int, ...] = (4, 9, 25)
) -> tuple[str, Problem]:
    random = np.random.default_rng([12, seed])
    name = list(STRUCTURES)[seed % len(STRUCTURES)]
    return name, STRUCTURES[name](random, int(random.choice(machines)), int(random.choice(each)))
