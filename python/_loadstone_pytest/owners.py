"""Gives whole files to shards before any is imported, from the records of their tests.

A file's *owner* alone imports it, and runs whatever it then holds. Every shard imports every other file, and their
tests are split afterwards. So a record that is out of date can make shards uneven, but cannot lose a test.
"""

from collections import defaultdict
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


def forecast(path: Path | None, records: Sequence[Sibling], sources: Sources, shards: int) -> Forecast:
    """`records` are oldest first. Only a file that is unchanged, and whose tests are all known, gets an owner."""
    latest = {file: state for record in records for file, state in record.files.items()}
    by_file: dict[str, dict[str, Test]] = defaultdict(dict)
    for record in records:
        for test in record.tests:
            is_latest = record.files.get(test.file) == latest.get(test.file)
            if is_latest and sources.fingerprint(test.file) is not None:
                by_file[test.file][test.name] = test
    steady = {
        file
        for file, tests in by_file.items()
        if latest.get(file) == (sources.fingerprint(file), len(tests))
        and file not in sources.named_files
        and not any(test.ties for test in tests.values())
    }
    if not steady or shards == 1:
        return Forecast([], None, [], {})
    tests = sorted(test for known in by_file.values() for test in known.values())
    history = read_history(path, [test.name for test in tests])
    plan = Suite(tests, history, steady).split(shards)
    holders = defaultdict(set)
    for test, shard in zip(tests, plan, strict=True):
        holders[test.file].add(shard)
    return Forecast(
        tests, history, plan, {file: min(holders[file]) for file in sorted(steady) if len(holders[file]) == 1}
    )
