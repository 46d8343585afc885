"""The hooks of one run: they choose the shard's tests, gather the measurements, and write the record.

Under xdist each worker chooses and measures, and the controller gathers and writes.
"""

import re
import time
from collections.abc import Generator
from pathlib import Path
from typing import Any

import pytest

from _loadstone_pytest.files import Sources
from _loadstone_pytest.names import Test, describe
from _loadstone_pytest.record import Ending, Share, make_record, write_record
from _loadstone_pytest.sharing import Settings, Sharer
from _loadstone_pytest.timing import NAME, Measurement, Timer, now

# Under these, what is selected depends on each runner's own cache.
CACHE_OPTIONS = {"lf": "--lf", "stepwise": "--sw", "stepwise_skip": "--sw-skip", "stepwise_reset": "--sw-reset"}
# Under these no test is called.
DRY_OPTIONS = ("collectonly", "setuponly", "setupplan", "showfixtures", "show_fixtures_per_test", "help", "markers")


def start(config: pytest.Config) -> None:
    settings = _settings_of(config)
    config.pluginmanager.register(Run(config, settings), "loadstone-run")
    config.pluginmanager.register(Timer(), "loadstone-timer")


def _settings_of(config: pytest.Config) -> Settings:
    shard, shards = 1, 1
    if (given := config.option.loadstone_shard) is not None:
        numbers = re.fullmatch(r"\s*(\d{1,9})/(\d{1,9})\s*", given)
        shard, shards = map(int, numbers.groups()) if numbers else (0, 0)
        if not 1 <= shard <= shards:
            raise pytest.UsageError(f"--loadstone-shard is {given!r}, but it must be like 2/4: K/N, with K from 1 to N")
        for name, flag in CACHE_OPTIONS.items():
            if config.getoption(name, False):
                raise pytest.UsageError(
                    f"--loadstone-shard cannot go with {flag}: runners would select different tests, and miss some"
                )
    # Tests may change the working folder.
    past, record = (
        None if path is None else (config.invocation_params.dir / Path(path).expanduser()).resolve()
        for path in (config.option.loadstone_history or None, config.option.loadstone_record)
    )
    if record is not None and record.is_dir():
        raise pytest.UsageError(f"--loadstone-record must name a file, but {record} is a folder")
    return Settings(shard, shards, past, record)


def _named(items: list[pytest.Item]) -> list[Test]:
    tests = describe(items)
    for item, test in zip(items, tests, strict=True):
        item.stash[NAME] = test.name
    return sorted(tests)


class Run:
    def __init__(self, config: pytest.Config, settings: Settings) -> None:
        self._config = config
        self._settings = settings
        self._is_worker = hasattr(config, "workerinput")
        self._is_dry = any(config.getoption(name, False) for name in DRY_OPTIONS)
        self._record = None if self._is_worker or self._is_dry else settings.record
        self._started, self._start = time.time(), now()
        self._sharer = Sharer(settings, Sources(config))
        config.pluginmanager.register(self._sharer.importer, "loadstone-importer")
        self._share: Share | None = None
        self._measurements: list[Measurement] = []
        self._collection_errors: set[str] = set()
        self._last_lines: list[str] = []

    def pytest_sessionstart(self) -> None:
        if self._record is None:
            return
        try:
            self._record.parent.mkdir(parents=True, exist_ok=True)
            # If this run crashes, an older record must not pass the audit for it.
            if self._record.is_file() and not self._settings.records_into_history:
                self._record.unlink()
        except OSError as error:
            raise pytest.UsageError(f"--loadstone-record cannot be written: {error}") from None

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> Generator[None, Any, None]:
        result = yield  # All others select and order first.
        if result.excinfo is not None:
            return
        collection = now() - self._start
        # Named apart, so that the common tests' names do not depend on which files this shard imported.
        common, own = ([item for item in items if self._sharer.importer.is_own(item) == side] for side in (False, True))
        self._share = self._sharer.share(_named(common), _named(own), collection)
        chosen = {name for name, *_ in self._share["tests"]}
        if others := [item for item in common if item.stash[NAME] not in chosen]:
            left_out = set(map(id, others))
            items[:] = [item for item in items if id(item) not in left_out]
            self._config.hook.pytest_deselected(items=others)

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self._collection_errors.add(report.nodeid)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if not self._is_worker and (measurement := getattr(report, "loadstone", None)):
            self._measurements.append(measurement)

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any) -> None:
        # xdist itself fails the run unless all workers chose the same tests.
        self._share = self._share or getattr(node, "workeroutput", {}).get("loadstone")

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        share = self._share
        if self._is_worker:
            self._config.workeroutput["loadstone"] = share  # type: ignore[attr-defined]
            return
        if share is None:
            return
        is_empty = not share["tests"] and (share["selected"] or share["elsewhere"])
        if session.exitstatus == pytest.ExitCode.NO_TESTS_COLLECTED and is_empty:
            session.exitstatus = pytest.ExitCode.OK
        seconds = now() - self._start
        self._last_lines = [f"warning: {warning}" for warning in share["warnings"]]
        if self._record is not None:
            times = round(self._started, 3), round(time.time(), 3)
            ending = Ending(self._settings.shard, *times, len(self._collection_errors))
            try:
                write_record(self._record, make_record(share, ending, self._measurements))
            except OSError as error:
                self._last_lines.append(f"error: the record cannot be written: {error}")
                session.exitstatus = session.exitstatus or pytest.ExitCode.INTERNAL_ERROR
        self._last_lines.append(self._summary(share, seconds))

    def _summary(self, share: Share, seconds: float) -> str:
        total = ("about " if share["elsewhere"] else "") + str(share["selected"] + share["owned"] + share["elsewhere"])
        line = f"shard {self._settings.shard}/{share['shards']}, {len(share['tests'])} of {total} tests: "
        line += "no planned time" if share["planned"] is None else f"planned {share['planned']:.2f} s"
        if share["planned"] is not None and self._config.pluginmanager.has_plugin("dsession"):
            line += " for one worker"
        if self._is_dry:
            return line
        left = len(share["tests"]) - len({one["name"] for one in self._measurements})
        return f"{line}, took {seconds:.2f} s" + (f"; {left} did not run" if left else "")

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_terminal_summary(self, terminalreporter: Any) -> Generator[None, Any, None]:
        yield
        # Not Python's warnings, which a suite may turn into errors.
        for line in self._last_lines:
            terminalreporter.write_line(f"loadstone: {line}", yellow=not line.startswith("shard"))
