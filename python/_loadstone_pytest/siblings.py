"""Reads other shards' records, and keeps shards on one plan when they write them into the history that they read.

A shard that starts late then finds a history that an earlier one has changed, and would plan otherwise. So each record
holds the whole plan, and a shard follows the newest plan for its tests until that plan's run is over. Following is
always safe: at worst the shards are less even than they could be.
"""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from _loadstone_pytest.names import Test, digest
from _loadstone_pytest.record import FORMAT

# After a pause of this many seconds, and more than any between its shards, a run is over whatever their order was.
LEAST_PAUSE = 60


class Sibling(NamedTuple):
    finished: float
    started: float
    shard: int
    shards: int
    selection: str
    history: str
    plan: list[int]
    owners: dict[str, int]
    # Of each file that it ran tests of: the fingerprint, and the number of tests on all shards.
    files: dict[str, tuple[str, int]]
    tests: list[Test]
    # Whether its shard had run this plan before.
    is_repeat: bool

    @property
    def run(self) -> tuple[int, str, str]:
        return self.shards, self.selection, self.history


def read_siblings(files: Iterable[Path], options: str) -> list[Sibling]:
    """The records of runs that selected tests by these options. The oldest is first, whatever the files' names."""
    found = []
    for file in files:
        try:
            data = file.read_bytes()
            if FORMAT.encode() in data[:4096] and (record := _parse(data, options)):
                found.append((record.finished, digest([data]), record))
        except (OSError, ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
            continue  # The reader of the history warns of it.
    return [record for _, _, record in sorted(found, key=lambda entry: entry[:2])]


def run_in_progress(records: Sequence[Sibling], shard: int, shards: int, now: float) -> Sibling | None:
    """The newest record for this many shards, unless its run is over. Its `is_repeat` is that of `shard`."""
    records = [record for record in records if record.shards == shards]
    if not records:
        return None
    newest = records[-1]
    run = {one.shard: one for one in records if one.run == newest.run}
    if len(run) == shards:
        # If the last shard ended before another began, its record may be left from a run that was given up. From then
        # on the order of shards cannot tell where a run ends.
        is_in_order = all(one.started <= run[shards].finished and not one.is_repeat for one in run.values())
        within = max(one.started for one in run.values()) - min(one.finished for one in run.values())
        if is_in_order or now - newest.finished > max(within, LEAST_PAUSE):
            return None
    return newest._replace(is_repeat=shard in run)


def _parse(data: bytes, options: str) -> Sibling | None:
    record = json.loads(data)
    if (record["format"], record["options"]) != (FORMAT, options):
        return None
    found = Sibling(
        finished=float(record["finished"]),
        started=float(record["started"]),
        shard=int(record["shard"]),
        shards=int(record["shards"]),
        selection=str(record["selection"]),
        history=str(record["history"]),
        plan=[int(shard) for shard in record["plan"].split()],
        owners={str(file): int(shard) for file, shard in record["owners"]},
        files={str(file["name"]): (str(file["fingerprint"]), int(file["tests"])) for file in record["files"]},
        tests=[
            Test(test["name"], test["name"].partition("::")[0], [], list(map(str, test.get("ties", ()))))
            for test in record["tests"]
        ],
        is_repeat=bool(record["is_repeat"]),
    )
    is_whole = (
        len(found.plan) == record["selected"] and found.finished >= 0 and all(t.name.isprintable() for t in found.tests)
    )
    shards = (found.shard, *found.plan, *found.owners.values())
    return found if is_whole and all(1 <= shard <= found.shards for shard in shards) else None
