"""The pytest plugin's options. Every pytest run loads this file, so the rest is imported only when one is given.

It stands outside the package `loadstone`, which would bring numpy into the user's tests. PYTEST_DONT_REWRITE
"""

from __future__ import annotations

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("loadstone", "shards of equal length (Loadstone)")
    group.addoption("--loadstone-shard", metavar="K/N", help="Run shard K of N, from 1, of the selected tests.")
    group.addoption(
        "--loadstone-history",
        metavar="PATH",
        help="A file or folder of earlier records, JUnit reports or other times. Every shard must see the same.",
    )
    group.addoption(
        "--loadstone-record", metavar="FILE", help="Write the times of this run's tests and fixtures to this file."
    )
    parser.addini(
        "loadstone_import_all", "Every shard imports every test file, for files that rely on others.", "bool", False
    )


def pytest_configure(config: pytest.Config) -> None:
    if config.option.loadstone_shard is not None or config.option.loadstone_record is not None:
        from _loadstone_pytest.run import start

        start(config)
