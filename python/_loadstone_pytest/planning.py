"""Gives each test a shard. The answer depends on the tests and the history, and not on their order or the runner."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set

from _loadstone_pytest.history import History
from _loadstone_pytest.names import Test, fixture_of
from _loadstone_pytest.native import core

# The time to collect that no split can save. The rest is a setup for each file.
COLLECTION = "(collection)"
IMPORT = "(import) "
# Setups shorter than this, in seconds, are not worth the search's time.
LEAST_SETUP = 0.0005
# A file, and a fixture that was never timed, cost at least this many median tests. It keeps their tests together,
# where they share imports and caches that no fixture shows, unless that leaves the shards uneven.
NOMINAL_SETUP = 0.1
# Tests of one file are the likeliest to depend on each other, so a file is not cut to gain so few tests and seconds.
FEW_TESTS = 3
FEW_SECONDS = 0.1
# Files of up to this share of a shard are tried whole.
LIGHT_FILE = 0.5
# No more is tried once the longest shard is this share above even, or, up to the second share, a search's own seconds.
NEAR_ENOUGH = 0.003
NEAR_IF_SHORT = 0.03
SEARCH_SECONDS = 0.1


def import_of(file: str) -> str:
    return IMPORT + file


class Suite:
    """Tests in order of name, with the time and the setups that each is expected to have.

    Only the files in `spared` need not be imported by every shard.
    """

    def __init__(self, tests: Sequence[Test], history: History, spared: Set[str]) -> None:
        self.tests = tests
        self.history = history
        self.spared = spared
        recorded = {name for name in history.setups if name != COLLECTION and not name.startswith(IMPORT)}
        self.needs = [
            sorted(recorded.intersection(used).union(() if is_skipped else test.needs))
            for test, used, is_skipped in zip(tests, history.needs, history.is_skipped, strict=True)
        ]
        by_fixture = defaultdict(list)
        for name, time in history.setups.items():
            by_fixture[fixture_of(name)].append(time)
        typical = {fixture: statistics.median(times) for fixture, times in by_fixture.items()}
        self.setups = {name: typical[fixture_of(name)] for name in _all_of(self.needs) if fixture_of(name) in typical}
        self.setups |= history.setups

    def split(self, shards: int, owners: Mapping[str, int] | None = None, start: list[int] | None = None) -> list[int]:
        """Each test's shard, from 1. The files in `owners` stay where they are, as they do in `start`."""
        owned = [(owners or {}).get(test.file, 0) for test in self.tests]
        if shards == 1 or all(owned):
            return [shard or 1 for shard in owned]
        names, times, setups = [test.name for test in self.tests], self.history.times, self._setups_to_weigh()

        def longest(plan: list[int]) -> float:
            loads: dict[int, float] = defaultdict(float)
            for shard, time in zip(plan, times, strict=True):
                loads[shard] += time
            for time, users in setups:
                for shard in {plan[at] for at in users}:
                    loads[shard] += time
            return max(loads.values())

        even = math.fsum([*times, *(time for time, _ in setups)]) / shards
        enough = even + max(NEAR_ENOUGH * even, min(NEAR_IF_SHORT * even, SEARCH_SECONDS))
        plans, tried = [start] if start else [], None
        # Whole files first: that search is far smaller, and often cannot be bettered.
        for most in (LIGHT_FILE * even, -1):
            if plans and longest(plans[-1]) <= enough:
                break
            if (groups := self._groups(most, owned)) != tried:
                plans.append(_place(names, times, tried := groups, setups, owned, shards))
        return min(plans, key=longest)

    def _setups_to_weigh(self) -> list[tuple[float, list[int]]]:
        """Each one's time and users. Those with the same users are joined, and those that all tests need left out."""
        users = defaultdict(list)
        for at, (test, needs) in enumerate(zip(self.tests, self.needs, strict=True)):
            users[import_of(test.file) if test.file in self.spared else f"(file) {test.file}"].append(at)
            for name in needs:
                if self.setups.get(name, LEAST_SETUP) >= LEAST_SETUP:
                    users[name].append(at)
        joined = defaultdict(list)
        for name, jobs in sorted(users.items()):
            if len(jobs) < len(self.tests):
                joined[tuple(jobs)].append(self.setups.get(name, 0))
        nominal = NOMINAL_SETUP * statistics.median(self.history.times)
        return [(round(max(math.fsum(times), nominal), 6), list(jobs)) for jobs, times in joined.items()]

    def planned_time(self, members: Sequence[int], imported: Iterable[str]) -> float | None:
        if not any(self.history.is_timed) and not self.history.setups:
            return None
        return self._time_of(
            members, _all_of(self.needs[at] for at in members) | {COLLECTION, *map(import_of, imported)}
        )

    def _time_of(self, members: Iterable[int], setups: Iterable[str]) -> float:
        return math.fsum([*(self.history.times[at] for at in members), *(self.setups.get(name, 0) for name in setups)])

    def _is_slight(self, members: Sequence[int]) -> bool:
        if len(members) > FEW_TESTS:
            return False
        needs = [set(self.needs[at]) for at in members]
        timed = [at for at in members if self.history.is_timed[at]]
        return self._time_of(timed, _all_of(needs) - set.intersection(*needs)) < FEW_SECONDS

    def _groups(self, most: float, owned: Sequence[int]) -> list[str]:
        """For each test, the name of the first that it must stay with. Files of up to `most` seconds stay whole."""
        tied, files = defaultdict(list), defaultdict(list)
        for at, (test, owner) in enumerate(zip(self.tests, owned, strict=True)):
            files[test.file].append(at)
            for tie in [f"shard {owner}"] if owner else test.ties:
                tied[tie].append(at)
        whole = (file for file in files.values() if self._is_slight(file) or self._time_of(file, ()) <= most)
        first = list(range(len(self.tests)))

        def root(at: int) -> int:
            while first[at] != at:
                at = first[at]
            return at

        for members in (*tied.values(), *whole):
            roots = {root(at) for at in members}
            least = min(roots)
            for at in roots:
                first[at] = least
        return [self.tests[root(at)].name for at in range(len(first))]


def _place(
    names: list[str],
    times: list[float],
    groups: list[str],
    setups: list[tuple[float, list[int]]],
    owned: Sequence[int],
    shards: int,
) -> list[int]:
    """Machines are alike, so the owners' groups are only kept apart, and each machine is then numbered by its owner."""
    leaders = {owner: at for at, owner in enumerate(owned) if owner}
    machines = core.split_tests(names, times, groups, setups, list(leaders.values()), min(shards, len(names)))
    numbers = {machines[at]: owner for owner, at in leaders.items()}
    free = (shard for shard in range(1, shards + 1) if shard not in leaders)
    numbers |= {machine: next(free) for machine in sorted(set(machines) - set(numbers))}
    return [numbers[machine] for machine in machines]


def _all_of(lists: Iterable[Iterable[str]]) -> set[str]:
    return {name for names in lists for name in names}
