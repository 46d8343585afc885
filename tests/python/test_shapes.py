"""The shapes benchmark's own references: planted optima, best fit, the matching and the LP's value."""

import itertools
from pathlib import Path

import numpy as np
import pytest

from bench import lp, peers, rivals, shapes
from bench.instances import makespan
from bench.structures import PLANTED, PLANTED_MAKESPAN, STRUCTURES, Table, draw


@pytest.mark.parametrize("structure", PLANTED)
def test_a_planted_schedule_meets_the_lp_bound(structure: str) -> None:
    table = draw(structure, 1, 12)
    assert table.planted is not None
    assert set(np.bincount(table.planted)) <= {2, 3, 4}
    assert makespan(table.dense(), table.planted.tolist()) == pytest.approx(PLANTED_MAKESPAN)
    assert lp.highs(table.dense().clip(max=1e7), "highs")[0] == pytest.approx(PLANTED_MAKESPAN)


@pytest.mark.parametrize("structure", STRUCTURES)
def test_best_fit_is_valid_on_a_stored_table(structure: str, tmp_path: Path) -> None:
    draw(structure, 2, 12).save(tmp_path / "table.npz")
    table = Table.load(tmp_path / "table.npz")
    schedule, times = rivals.best_fit(table), draw(structure, 2, 12).dense()
    loads = [table.busy[machine] + times[schedule == machine, machine].sum() for machine in range(12)]
    assert table.makespan(schedule) == pytest.approx(max(loads))


@pytest.mark.parametrize("structure", ["identical", "tiers", "gpus", "partly-busy"])
def test_both_ways_to_fit_agree(structure: str) -> None:
    table = draw(structure, 3, 24)
    order, target = peers.longest_first(table.times).tolist(), 1.2 * table.makespan(rivals.best_fit(table))
    by_type, scanned = rivals.fit_by_type(table, order, target), rivals.fit_by_scanning(table, order, target)
    assert by_type is not None
    assert scanned is not None
    assert by_type.tolist() == scanned.tolist()


def test_a_forbidden_pair_is_refused() -> None:
    table = draw("restricted", 0, 12)
    with pytest.raises(ValueError, match="cannot run"):
        table.makespan(table.dense().argmax(axis=1))


def test_the_matching_is_optimal() -> None:
    table = shapes.one_job_a_machine(0, 4)
    assert table.planted is not None
    assert table.makespan(table.planted) == min(map(table.makespan, itertools.product(range(4), repeat=4)))


@pytest.mark.parametrize("most_overhead", [0, 100])
def test_the_lp_value_agrees_with_highs(most_overhead: float) -> None:
    random = np.random.default_rng(0)
    size, speed, overhead = random.uniform(5, 2000, 30), random.uniform(1, 3, 8), random.uniform(0, most_overhead, 8)
    expected, _ = lp.highs(size[:, None] / speed + overhead, "highs")
    assert shapes.lp_value(size, speed, overhead) == pytest.approx(expected)
