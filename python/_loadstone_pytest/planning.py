"""Gives each test a shard. The answer depends on the tests and the history, and not on their order or the runner."""

import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from _loadstone_pytest.history import History
from _loadstone_pytest.names import Test, fixture_of
from _loadstone_pytest.native import core

# Every runner imports every file, to learn what the tests are. So that is one setup, which no split can save.
COLLECTION = "(collection)"
# Setups shorter than this, in seconds, are not worth the search's time.
LEAST_SETUP = 0.0005
# A file, and a fixture that was never timed, cost this many median tests. It keeps their tests together, where they
# share imports and caches that no fixture shows, unless that leaves the shards uneven.
NOMINAL_SETUP = 0.1
# Tests of one file are the likeliest to depend on each other, so a file is not cut to gain so few tests and seconds.
FEW_TESTS = 3
FEW_SECONDS = 0.1
# Files of up to this share of a shard are tried whole, and stay so if the longest shard is then this near to even.
LIGHT_FILE = 0.5
NEAR_ENOUGH = 0.003


class Suite:
    """Today's tests, in order of name, with the time and the setups that each is expected to have."""

    def __init__(self, tests: Sequence[Test], history: History) -> None:
        self.tests = tests
        self.history = history
        self.needs = [
            sorted({*used, *(() if is_skipped else test.needs)} - {COLLECTION})
            for test, used, is_skipped in zip(tests, history.needs, history.is_skipped, strict=True)
        ]
        by_fixture = defaultdict(list)
        for name, time in history.setups.items():
            by_fixture[fixture_of(name)].append(time)
        typical = {fixture: statistics.median(times) for fixture, times in by_fixture.items()}
        self.setups = {name: typical[fixture_of(name)] for name in _all_of(self.needs) if fixture_of(name) in typical}
        self.setups |= history.setups

    def split(self, shards: int) -> list[int]:
        """Each test's shard, from 1."""
        shards = min(shards, len(self.tests))
        if shards <= 1:
            return [1] * len(self.tests)
        names, times, setups = [test.name for test in self.tests], self.history.times, self._setups_to_weigh()

        def longest(plan: list[int]) -> float:
            loads = [0.0] * shards
            for shard, time in zip(plan, times, strict=True):
                loads[shard] += time
            for time, users in setups:
                for shard in {plan[at] for at in users}:
                    loads[shard] += time
            return max(loads)

        # Whole files first: that search is far smaller, and often cannot be bettered.
        even = math.fsum([*times, *(time for time, _ in setups)]) / shards
        light = self._groups(lambda file: self._is_slight(file) or self._time_of(file, ()) <= LIGHT_FILE * even)
        plans = [core.split_tests(names, times, light, setups, shards)]
        if longest(plans[0]) > even * (1 + NEAR_ENOUGH) and (groups := self._groups(self._is_slight)) != light:
            plans.append(core.split_tests(names, times, groups, setups, shards))
        return [shard + 1 for shard in min(plans, key=longest)]

    def _setups_to_weigh(self) -> list[tuple[float, list[int]]]:
        """Each one's time and users. Those with the same users are joined, and those that all tests need left out."""
        users = defaultdict(list)
        for at, (test, needs) in enumerate(zip(self.tests, self.needs, strict=True)):
            for name in (f"(file) {test.file}", *needs):
                if self.setups.get(name, LEAST_SETUP) >= LEAST_SETUP:
                    users[name].append(at)
        joined = defaultdict(list)
        for name, jobs in sorted(users.items()):
            if len(jobs) < len(self.tests):
                joined[tuple(jobs)].append(self.setups.get(name, 0))
        nominal = NOMINAL_SETUP * statistics.median(self.history.times)
        return [(round(max(math.fsum(times), nominal), 6), list(jobs)) for jobs, times in joined.items()]

    def planned_time(self, members: Sequence[int]) -> float | None:
        if not any(self.history.is_timed) and not self.history.setups:
            return None
        return self._time_of(members, _all_of(self.needs[at] for at in members) | {COLLECTION})

    def _time_of(self, members: Iterable[int], setups: Iterable[str]) -> float:
        return math.fsum([*(self.history.times[at] for at in members), *(self.setups.get(name, 0) for name in setups)])

    def _is_slight(self, members: Sequence[int]) -> bool:
        if len(members) > FEW_TESTS:
            return False
        needs = [set(self.needs[at]) for at in members]
        timed = [at for at in members if self.history.is_timed[at]]
        return self._time_of(timed, _all_of(needs) - set.intersection(*needs)) < FEW_SECONDS

    def _groups(self, stays_whole: Callable[[Sequence[int]], bool]) -> list[str]:
        """For each test, the name of the first test that it must stay with."""
        tied, files = defaultdict(list), defaultdict(list)
        for at, test in enumerate(self.tests):
            files[test.file].append(at)
            for tie in test.ties:
                tied[tie].append(at)
        first = list(range(len(self.tests)))

        def root(at: int) -> int:
            while first[at] != at:
                at = first[at]
            return at

        for members in (*tied.values(), *filter(stays_whole, files.values())):
            roots = {root(at) for at in members}
            least = min(roots)
            for at in roots:
                first[at] = least
        return [self.tests[root(at)].name for at in range(len(first))]


def _all_of(lists: Iterable[Iterable[str]]) -> set[str]:
    return {name for names in lists for name in names}
