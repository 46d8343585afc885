"""Keeps shards on one plan when they write their records into the history that they read.

A shard that starts late then finds a history that an earlier one has changed, and would plan otherwise. So each record
holds the whole plan, and a shard follows the newest plan for its tests until that plan's run is over. Following is
always safe: at worst the shards are less even than they could be.
"""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from _loadstone_pytest.record import FORMAT


class Sibling(NamedTuple):
    finished: float
    started: float
    shard: int
    history: str
    plan: list[int]


def run_in_progress(files: Iterable[Path], selection: str, selected: int, shards: int) -> Sibling | None:
    """The newest record for these tests and this many shards, unless its run is over."""
    records = sorted(filter(None, (_read(file, selection, selected, shards) for file in files)))
    if not records:
        return None
    newest = records[-1]
    run = {one.shard: one for one in records if (one.history, one.plan) == (newest.history, newest.plan)}
    # If the last shard ended before another began, its record may be left from a run that was given up.
    is_over = len(run) == shards and all(one.started <= run[shards].finished for one in run.values())
    return None if is_over else newest


def _read(file: Path, selection: str, selected: int, shards: int) -> Sibling | None:
    try:
        record = json.loads(file.read_bytes())
        if (record["format"], record["selection"], record["shards"]) != (FORMAT, selection, shards):
            return None
        plan = [int(shard) for shard in record["plan"].split()]
        found = Sibling(
            float(record["finished"]), float(record["started"]), int(record["shard"]), str(record["history"]), plan
        )
    except (OSError, ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
        return None  # The reader of the history warns of it.
    return found if len(plan) == selected and all(1 <= shard <= shards for shard in (found.shard, *plan)) else None
