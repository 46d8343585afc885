"""A suite to try the pytest plugin on. Half of its tests need a slow fixture, which is best made on one shard only."""

import time

import pytest


@pytest.fixture(scope="session")
def prices() -> dict[str, int]:
    time.sleep(0.2)
    return {"tea": 3}


@pytest.mark.parametrize("cups", [1, 2, 3])
def test_checkout(prices: dict[str, int], cups: int) -> None:
    assert prices["tea"] * cups < 10


@pytest.mark.parametrize("name", ["ada", "alan", "grace"])
def test_login(name: str) -> None:
    time.sleep(0.05)
    assert name.islower()
