"""Gives whole files to shards before any is imported, from the records of their tests.

A file's *owner* alone imports it, and runs whatever it then holds. Every shard imports every other file, and their
tests are split afterwards. So a record that is out of date can make shards uneven, but cannot lose a test.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from _loadstone_pytest.files import Sources
from _loadstone_pytest.history import History, read_history
from _loadstone_pytest.names import Test
from _loadstone_pytest.planning import Suite
from _loadstone_pytest.siblings import Sibling


class Forecast(NamedTuple):
    """The recorded tests in order of name, and their split."""

    tests: list[Test]
    history: History | None
    plan: list[int]
    owners: dict[str, int]


NO_FORECAST = Forecast([], None, [], {})


def forecast(path: Path | None, records: Sequence[Sibling], sources: Sources, shards: int) -> Forecast:
    """From the newest run. Only a file that is unchanged, and whose tests are all known, gets an owner."""
    run = [record for record in records if record.run == records[-1].run]
    states = {file: state for record in run for file, state in record.files.items()}
    known = {test.name: test for record in run for test in record.tests}
    tests = sorted(test for test in known.values() if sources.fingerprint(test.file) is not None)
    counts = Counter(test.file for test in tests)
    steady = {file for file, count in counts.items() if states.get(file) == (sources.fingerprint(file), count)}
    steady -= {test.file for test in tests if test.ties}
    if not steady:
        return NO_FORECAST
    history = read_history(path, [test.name for test in tests])
    plan = Suite(tests, history, steady).split(shards)
    holders = defaultdict(set)
    for test, shard in zip(tests, plan, strict=True):
        holders[test.file].add(shard)
    return Forecast(
        tests, history, plan, {file: min(holders[file]) for file in sorted(steady) if len(holders[file]) == 1}
    )
