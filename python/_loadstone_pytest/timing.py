"""Times each test and each setup, in the process that runs them."""

import functools
import time
from collections.abc import Generator
from typing import Any, TypedDict

import pytest

from _loadstone_pytest.names import Fixture, setup_name, setups_used

# Wrapped, so that tools that freeze time, and look through modules for the clock, leave it running.
now = functools.partial(time.perf_counter)

NAME = pytest.StashKey[str]()


class Measurement(TypedDict):
    """It rides on a test's last report, which xdist carries to its controller."""

    name: str
    outcome: str
    time: float
    needs: list[str]
    # The setups that were made, and torn down, since the last measurement.
    made: list[tuple[str, float]]
    torn_down: list[tuple[str, float]]


class Timer:
    def __init__(self) -> None:
        self._item: pytest.Item | None = None
        self._in_setups = 0.0
        self._test_start = 0.0
        self._outcome = "passed"
        self._teardowns: dict[Fixture, tuple[str, float]] = {}
        self._made: list[tuple[str, float]] = []
        self._torn_down: list[tuple[str, float]] = []

    def _own_clock(self) -> float:
        """A clock that loses the time of each setup as it ends, so that no second counts twice."""
        return now() - self._in_setups

    def _end_span(self, start: float) -> float:
        span = max(self._own_clock() - start, 0.0)
        self._in_setups += span
        return span

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_runtest_setup(self, item: pytest.Item) -> Generator[None, Any, None]:
        # A rerun starts here again, so only the last attempt counts.
        self._item, self._test_start, self._outcome = item, self._own_clock(), "passed"
        yield

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_fixture_setup(self, fixturedef: Fixture) -> Generator[None, Any, None]:
        name = setup_name(self._item, fixturedef) if self._item else None
        start = self._own_clock()
        result = yield
        if name is None:
            return
        span = self._end_span(start)
        if result.excinfo is None:
            self._made.append((name, span))
            # The last finalizer runs first: this one just before the fixture's own, and after its dependants'.
            fixturedef.addfinalizer(lambda: self._teardowns.update({fixturedef: (name, self._own_clock())}))

    def pytest_fixture_post_finalizer(self, fixturedef: Fixture) -> None:
        if fixturedef in self._teardowns:
            name, start = self._teardowns.pop(fixturedef)
            self._torn_down.append((name, self._end_span(start)))

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_runtest_makereport(self, item: pytest.Item) -> Generator[None, Any, None]:
        result = yield
        if result.excinfo is not None or NAME not in item.stash:
            return
        report = result.get_result()
        if report.failed:
            self._outcome = "failed"
        elif report.when == "setup" or (report.when == "call" and self._outcome != "failed"):
            failed_as_expected = report.when == "call" and hasattr(report, "wasxfail")
            self._outcome = "skipped" if report.skipped and not failed_as_expected else "passed"
        if report.when == "teardown":
            report.loadstone = Measurement(
                name=item.stash[NAME],
                outcome=self._outcome,
                time=max(self._own_clock() - self._test_start, 0.0),
                needs=setups_used(item),
                made=self._made.copy(),
                torn_down=self._torn_down.copy(),
            )

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        # Not sooner: the reports of an attempt that is run again may be thrown away.
        if hasattr(report, "loadstone"):
            self._made.clear()
            self._torn_down.clear()
