"""Seeded tables in the shapes of real fleets, and tables with a planted optimum."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import numpy.typing as npt

from bench.instances import Times

Indexes = npt.NDArray[np.int64]
Random = np.random.Generator

MOST_CELLS = 3_000_000
MOST_JOBS = 40_000
PLANTED_MAKESPAN = 10_000


@dataclass(frozen=True, eq=False)
class Table:
    times: Times
    """A row a job and a column a machine type, with infinity where the job cannot run."""
    busy: Times
    """From when each machine is free. The copies of a type are side by side."""
    copies: int = 1
    allowed: Indexes | None = None
    """In a sparse table, the machine that each cell of `times` speaks of."""
    planted: Indexes | None = None
    """An optimal schedule."""
    label: str = ""

    @property
    def jobs(self) -> int:
        return len(self.times)

    @property
    def machines(self) -> int:
        return len(self.busy)

    def options(self, job: int) -> tuple[Indexes | slice, Times]:
        """What selects the job's machines from an array of all machines, and its time on each."""
        if self.allowed is not None:
            return self.allowed[job], self.times[job]
        return slice(None), self.times[job] if self.copies == 1 else np.repeat(self.times[job], self.copies)

    def dense(self) -> Times:
        if self.allowed is None:
            return np.repeat(self.times, self.copies, axis=1)
        times = np.full((self.jobs, self.machines), math.inf)
        np.put_along_axis(times, self.allowed, self.times, axis=1)
        return times

    def makespan(self, schedule: npt.ArrayLike) -> float:
        """Raises ValueError unless every job is on a machine that can run it."""
        chosen = np.asarray(schedule)
        if chosen.shape != (self.jobs,) or chosen.min() < 0 or chosen.max() >= self.machines:
            raise ValueError("the schedule does not place every job once")
        if self.allowed is None:
            taken = self.times[np.arange(self.jobs), chosen // self.copies]
        else:
            taken = np.where(self.allowed == chosen[:, None], self.times, math.inf).min(axis=1)
        if not np.isfinite(taken).all():
            raise ValueError("the schedule uses a pair that cannot run")
        return float((self.busy + np.bincount(chosen, taken, self.machines)).max())

    def save(self, path: Path) -> None:
        partial = path.with_suffix(".partial.npz")
        np.savez(partial, **{name: value for name, value in vars(self).items() if value is not None})
        partial.replace(path)

    @staticmethod
    def load(path: Path) -> "Table":
        with np.load(path) as stored:
            return Table(**{name: value if value.ndim else value.item() for name, value in stored.items()})


def dense_table(times: Times, copies: int = 1) -> Table:
    return Table(times, np.zeros(times.shape[1] * copies), copies)


def _two_humps(random: Random, jobs: int) -> Times:
    short = random.random(jobs) < 0.4
    return np.where(short, random.uniform(50, 300, jobs), random.normal(900, 90, jobs))


SIZES: dict[str, Callable[[Random, int], Times]] = {
    "wide": lambda random, jobs: random.uniform(5, 2000, jobs),
    "middling": lambda random, jobs: random.uniform(400, 1200, jobs),
    "two-humped": _two_humps,
    "few": lambda random, jobs: random.uniform(200, 1000, 9)[random.integers(9, size=jobs)],
    "log-normal": lambda random, jobs: random.lognormal(6, 0.6, jobs).clip(10, 2000),
    # Capped as by a timeout, or the longest job alone would decide most tables.
    "heavy-tailed": lambda random, jobs: (200 * (1 + random.pareto(1.3, jobs))).clip(max=2000),
}


def _other_machines(random: Random, first: Indexes, machines: int, count: int) -> Indexes:
    """For each job, `count` different machines in ascending order, of which one is its entry in `first`."""
    rows = np.column_stack([first, random.integers(machines, size=(len(first), count - 1))])
    while (repeats := (np.diff(np.sort(rows), axis=1) == 0).any(axis=1)).any():
        rows[repeats, 1:] = random.integers(machines, size=(int(repeats.sum()), count - 1))
    return np.sort(rows)


# Each structure takes the jobs' sizes as a column, and the number of machines.


def identical(random: Random, size: Times, machines: int) -> Table:
    return dense_table(size, machines)


def speeds(random: Random, size: Times, machines: int) -> Table:
    return dense_table(size / random.uniform(1, 3, machines))


def types(random: Random, size: Times, machines: int) -> Table:
    """Three types, each of which suits some jobs a little better."""
    return dense_table(size * random.uniform(0.85, 1.2, (len(size), 3)) * [1, 1.7, 2.6], machines // 3)


def near_speeds(random: Random, size: Times, machines: int) -> Table:
    """Speeds, measured with 3% of noise."""
    return dense_table(size * random.uniform(0.97, 1.03, (len(size), machines)) / random.uniform(1, 2, machines))


def narrow(random: Random, size: Times, machines: int) -> Table:
    """All times within a factor of two."""
    return dense_table(random.uniform(100, 200, (len(size), machines)))


def restricted(random: Random, size: Times, machines: int) -> Table:
    """Two to four machines allowed a job."""
    count = int(random.integers(2, 5))
    allowed = _other_machines(random, random.integers(machines, size=len(size)), machines, count)
    return Table(np.repeat(size, count, axis=1), np.zeros(machines), allowed=allowed)


def tiers(random: Random, size: Times, machines: int) -> Table:
    """Four tiers of memory at one speed."""
    need = random.choice(4, size.shape, p=[0.55, 0.2, 0.15, 0.1])
    return dense_table(np.where(need > np.arange(4), math.inf, size), machines // 4)


def overheads(random: Random, size: Times, machines: int) -> Table:
    """Speeds, and a start-up time that each machine adds to every job."""
    return dense_table(size / random.uniform(1, 3, machines) + random.uniform(0, 100, machines))


def cpu_and_io(random: Random, size: Times, machines: int) -> Table:
    """Rank two: each job is a mix of computing and reading, and each machine has a speed for either."""
    computing = random.beta(0.6, 0.6, size.shape)
    processor, disk = random.uniform(1, 3, machines), random.uniform(1, 5, machines)
    return dense_table(size * (computing / processor + (1 - computing) / disk))


def many_types(random: Random, size: Times, machines: int) -> Table:
    """A cloud catalogue: up to hundreds of types with a few copies each, in families that suit different jobs."""
    copies = max(int(random.choice([2, 3, 4])), math.ceil(len(size) * machines / MOST_CELLS))
    count = machines // copies
    affinity = random.lognormal(0, 0.15, (len(size), 6))[:, random.integers(6, size=count)]
    return dense_table(size * affinity / random.uniform(1, 3, count), copies)


def gpus(random: Random, size: Times, machines: int) -> Table:
    """Six generations. A job must fit in memory, and gains more or less from a newer card."""
    speed, memory = np.array([1, 1.6, 2.2, 3.5, 4.5, 7]), np.array([12, 16, 32, 24, 80, 80])
    need = random.choice([8, 16, 24, 32, 80], size.shape, p=[0.45, 0.2, 0.15, 0.1, 0.1])
    times = 3 * size / speed ** random.uniform(0.4, 1, size.shape)
    return dense_table(np.where(need > memory, math.inf, times), machines // 6)


def ci_pools(random: Random, size: Times, machines: int) -> Table:
    """Pools of runners with labels. A job asks for some labels, and runs in any pool that has them all."""
    pools = 6 if machines < 100 else 24
    offers = random.random((pools, 8)) < 0.5
    asks = offers[random.integers(pools, size=len(size))] & (random.random((len(size), 8)) < 0.5)
    lacking = (asks[:, None] & ~offers).any(axis=2)
    times = size / random.choice([1, 1.25, 2], pools) + random.uniform(5, 40, pools)
    return dense_table(np.where(lacking, math.inf, times), machines // pools)


def locality(random: Random, size: Times, machines: int) -> Table:
    """A job is fast on the three machines that hold its data, slower in their racks, and slowest elsewhere."""
    replicas = _other_machines(random, (machines * random.random(len(size)) ** 1.5).astype(np.int64), machines, 3)
    rack = np.arange(machines) // max(2, machines // 30)
    near = (rack[replicas][:, :, None] == rack).any(axis=1)
    slowness = np.where(near, 1.4, random.uniform(2, 4))
    np.put_along_axis(slowness, replicas, 1, axis=1)
    return dense_table(size * slowness)


def partly_busy(random: Random, size: Times, machines: int) -> Table:
    """Two types, with most machines still at earlier work. That work never decides the makespan alone."""
    table = dense_table(size * [1, 1.5], machines // 2)
    until = random.uniform(0, 0.9 * size.sum() / machines, machines)
    return replace(table, busy=np.where(random.random(machines) < 0.7, until, 0))


def _cut(random: Random, capacities: Indexes) -> tuple[Times, Indexes]:
    """Cuts each capacity into two to four whole sizes. Gives them shuffled, as a column, with the machine of each."""
    home = np.repeat(np.arange(len(capacities)), random.integers(2, 5, len(capacities)))
    share = random.uniform(1, 4, len(home))
    size = np.floor(share / np.bincount(home, share)[home] * capacities[home])
    size[np.searchsorted(home, np.arange(len(capacities)))] += capacities - np.bincount(home, size)
    order = random.permutation(len(home))
    return size[order, None], home[order]


# In a planted table the work equals the fleet's capacity at PLANTED_MAKESPAN, so no schedule ends sooner.


def planted_identical(random: Random, machines: int) -> Table:
    size, home = _cut(random, np.full(machines, PLANTED_MAKESPAN))
    return replace(dense_table(size, machines), planted=home)


def planted_speeds(random: Random, machines: int) -> Table:
    capacities = random.integers(PLANTED_MAKESPAN, 3 * PLANTED_MAKESPAN, machines)
    size, home = _cut(random, capacities)
    return replace(dense_table(size * PLANTED_MAKESPAN / capacities), planted=home)


def planted_restricted(random: Random, machines: int) -> Table:
    size, home = _cut(random, np.full(machines, PLANTED_MAKESPAN))
    allowed = _other_machines(random, home, machines, 3)
    return Table(np.repeat(size, 3, axis=1), np.zeros(machines), allowed=allowed, planted=home)


# A table with a column for every machine cannot be as large as one of copies, or a sparse one.
_COLUMNS = (12, 48, 240, 600, 1200)
_FLEETS = (12, 48, 240, 1200, 3000, 10_000)

_DRAWN: dict[str, tuple[Callable[[Random, Times, int], Table], tuple[int, ...]]] = {
    "identical": (identical, _FLEETS),
    "speeds": (speeds, _COLUMNS),
    "types": (types, _FLEETS),
    "near-speeds": (near_speeds, _COLUMNS),
    "narrow": (narrow, _COLUMNS),
    "restricted": (restricted, _FLEETS),
    "tiers": (tiers, _FLEETS),
    "overheads": (overheads, _COLUMNS),
    "cpu-and-io": (cpu_and_io, _COLUMNS),
    "many-types": (many_types, (48, 240, 600, 1200, 2400)),
    "gpus": (gpus, _FLEETS),
    "ci-pools": (ci_pools, _FLEETS),
    "locality": (locality, _COLUMNS),
    "partly-busy": (partly_busy, _FLEETS),
}
PLANTED: dict[str, tuple[Callable[[Random, int], Table], tuple[int, ...]]] = {
    "planted-identical": (planted_identical, _FLEETS),
    "planted-speeds": (planted_speeds, (12, 48, 240, 600, 900)),
    "planted-restricted": (planted_restricted, _FLEETS),
}
STRUCTURES = (*_DRAWN, *PLANTED)


def draw(structure: str, seed: int, machines: int | None = None) -> Table:
    """The seed also chooses the sizes, the rounding and, unless given, the number of machines."""
    random = np.random.default_rng([seed, *structure.encode()])
    if structure in PLANTED:
        plant, fleets = PLANTED[structure]
        table = plant(random, machines or int(random.choice(fleets)))
        return replace(table, label=f"{structure} {table.jobs}x{table.machines}")
    build, fleets = _DRAWN[structure]
    machines = machines or int(random.choice(fleets))
    has_columns = fleets is _COLUMNS
    jobs_a_machine = random.choice([1, 2.3, 2.7, 3.5, 8] if has_columns else [2.3, 2.7, 3.5, 8])
    jobs = min(int(machines * jobs_a_machine), MOST_CELLS // machines if has_columns else MOST_JOBS)
    sizes = str(random.choice(["heavy-tailed", "log-normal"] if build is gpus else list(SIZES)))
    decimals = int(random.choice([0, 2]))
    table = build(random, SIZES[sizes](random, jobs)[:, None], machines)
    words = f"{'alike' if build is narrow else sizes} {'decimal' if decimals else 'whole'}"
    return replace(
        table,
        times=table.times.round(decimals).clip(min=1),
        busy=table.busy.round(decimals),
        label=f"{structure} {table.jobs}x{table.machines} {words}",
    )
