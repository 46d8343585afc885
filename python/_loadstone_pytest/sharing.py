"""Works out one shard's share of the tests: first the files that it owns, then its part of those that all import."""

import functools
import time
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from _loadstone_pytest import history
from _loadstone_pytest.files import Importer, Sources
from _loadstone_pytest.names import Test, digest
from _loadstone_pytest.native import core
from _loadstone_pytest.owners import NO_FORECAST, Forecast, forecast
from _loadstone_pytest.planning import COLLECTION, Suite, import_of
from _loadstone_pytest.record import Expected, Share
from _loadstone_pytest.siblings import Sibling, read_siblings, run_in_progress


class Settings(NamedTuple):
    shard: int
    shards: int
    history: Path | None
    record: Path | None

    @property
    def records_into_history(self) -> bool:
        return self.history is not None and self.record is not None and self.record.is_relative_to(self.history)


class Sharer:
    def __init__(self, settings: Settings, sources: Sources) -> None:
        self._settings = settings
        self._sources = sources
        self._started = time.time()
        self.importer = Importer(settings.shard, lambda: self._forecast.owners)

    @functools.cached_property
    def _forecast(self) -> Forecast:
        _, shards, path, _ = self._settings
        if shards == 1 or self._sources.must_import_all:
            return NO_FORECAST
        found = forecast(path, self._records(), self._sources, shards)
        sibling = self._to_follow(None)
        return found._replace(owners=sibling.owners) if sibling else found

    def _records(self) -> list[Sibling]:
        return read_siblings(history.files_of(self._settings.history), self._sources.options)

    def _to_follow(self, selection: str | None) -> Sibling | None:
        """Looked for after planning: if no other shard has written by now, none had while the history was read."""
        records = self._records() if self._settings.records_into_history else []
        records = [one for one in records if selection in (None, one.selection)]
        return run_in_progress(records, self._settings.shard, self._settings.shards, self._started)

    def share(self, common: list[Test], own: list[Test], collection: float) -> Share:
        """`common` are the tests of the files that every shard imports, and `own` those of this shard's files."""
        shard, shards, path, _ = self._settings
        owners = self.importer.met
        owned = ascii([(file, owners[file], self._sources.fingerprint(file)) for file in sorted(owners)])
        selection = digest(text.encode() for text in (*(test.name for test in common), owned))
        seen = history.digest_of(path)
        suite, plan = self._split(common, owners)
        place = {test.name: at for at, test in enumerate(suite.tests)}
        sibling = self._to_follow(selection)
        if sibling and len(sibling.plan) == len(common):
            seen, chosen = sibling.history, sibling.plan
        else:
            chosen = [plan[place[test.name]] for test in common]
        tests = sorted(own + [test for test, other in zip(common, chosen, strict=True) if other == shard])
        counts, imports = Counter(test.file for test in (*common, *own)), self.importer.times
        files = [file for file in dict.fromkeys(test.file for test in tests) if file in imports]
        return Share(
            release=core.version,
            shards=shards,
            options=self._sources.options,
            selection=selection,
            selected=len(common),
            history=seen,
            plan=" ".join(map(str, chosen)),
            is_repeat=sibling is not None and sibling.is_repeat,
            owners=sorted(self._forecast.owners.items()),
            owned=len(own),
            elsewhere=sum(owners.get(test.file, shard) != shard for test in suite.tests),
            files=[
                {"name": file, "fingerprint": self._sources.fingerprint(file), "tests": counts[file]} for file in files
            ],
            tests=[_expected(test, suite, place.get(test.name)) for test in tests],
            setups=suite.history.setups
            | {import_of(file): imports[file] for file in files}
            | {COLLECTION: max(collection - sum(imports.get(file, 0) for file in counts), 0)},
            planned=suite.planned_time([place[test.name] for test in tests if test.name in place], counts),
            warnings=suite.history.warnings + self._shortfalls(counts) if shards > 1 else [],
        )

    def _shortfalls(self, counts: Counter[str]) -> list[str]:
        """No other shard sees these files, so the audit cannot tell."""
        recorded = Counter(test.file for test in self._forecast.tests)
        return [
            f"{file} is unchanged, but has {counts[file]} of its {recorded[file]} recorded tests; if it relies on "
            "other test files' imports, set loadstone_import_all = true in pytest's configuration"
            for file, owner in self.importer.met.items()
            if owner == self._settings.shard and counts[file] < recorded[file]
        ]

    def _split(self, common: Sequence[Test], owners: Mapping[str, int]) -> tuple[Suite, list[int]]:
        """The recorded tests stand in for those of owned files, on their owner too, so that all shards plan alike."""
        before = self._forecast
        # Another plugin may collect tests from an owned file. Those are common.
        tests = sorted({test.name: test for test in (*(t for t in before.tests if t.file in owners), *common)}.values())
        is_as_forecast = [(test.name, test.ties) for test in tests] == [(test.name, test.ties) for test in before.tests]
        if is_as_forecast and before.history is not None:
            past, start = before.history, before.plan
        else:
            past, start = history.read_history(self._settings.history, [test.name for test in tests]), None
        suite = Suite(tests, past, set(owners))
        return suite, suite.split(self._settings.shards, owners, start)


def _expected(test: Test, suite: Suite, at: int | None) -> Expected:
    if at is None:
        return test.name, None, test.needs, test.ties
    seconds = suite.history.times[at] if suite.history.is_timed[at] else None
    return test.name, seconds, suite.needs[at], test.ties
