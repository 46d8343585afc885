"""Gives each test a shard. The answer depends on the tests and the history, and not on their order or the runner."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable, Sequence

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
        if shards == 1 or not self.tests:
            return [1] * len(self.tests)
        nominal = NOMINAL_SETUP * statistics.median(self.history.times)
        users = defaultdict(list)
        for at, (test, needs) in enumerate(zip(self.tests, self.needs, strict=True)):
            for name in (f"(file) {test.file}", *needs):
                if self.setups.get(name, LEAST_SETUP) >= LEAST_SETUP:
                    users[name].append(at)
        # Setups with the same users are one to the search, and one that all tests need makes no difference.
        measured: dict[tuple[int, ...], list[float]] = defaultdict(list)
        for name, jobs in sorted(users.items()):
            if len(jobs) < len(self.tests):
                measured[tuple(jobs)] += [self.setups[name]] if name in self.setups else []
        setups = [(round(max(math.fsum(times), nominal), 6), list(jobs)) for jobs, times in measured.items()]
        names = [test.name for test in self.tests]
        used = min(shards, len(names))
        return [shard + 1 for shard in core.split_tests(names, self.history.times, self._groups(), setups, used)]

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

    def _groups(self) -> list[str]:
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

        for members in (*tied.values(), *filter(self._is_slight, files.values())):
            roots = {root(at) for at in members}
            least = min(roots)
            for at in roots:
                first[at] = least
        return [self.tests[root(at)].name for at in range(len(first))]


def _all_of(lists: Iterable[Iterable[str]]) -> set[str]:
    return {name for names in lists for name in names}
