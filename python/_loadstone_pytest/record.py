"""A run's record. src/io/formats/logs/pytest_record.h describes its fields."""

import json
import os
import statistics
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypedDict

from _loadstone_pytest.planning import COLLECTION, import_of
from _loadstone_pytest.timing import Measurement

FORMAT = "loadstone-record/1"


# A test's name, its time in the history, if any, the setups that it is expected to need, and its ties.
Expected = tuple[str, float | None, list[str], list[str]]


class Share(TypedDict):
    """One shard's part of a plan, in plain values, which xdist can carry from a worker to its controller."""

    # These go into the record as they are.
    release: str
    shards: int
    options: str
    selection: str
    selected: int
    owned: int
    history: str
    plan: str
    is_repeat: bool
    owners: list[tuple[str, int]]
    files: list[dict[str, Any]]
    # These do not.
    tests: list[Expected]
    setups: dict[str, float]
    # The recorded tests of the files that other shards own.
    elsewhere: int
    planned: float | None
    warnings: list[str]


class Ending(NamedTuple):
    shard: int
    # In seconds since 1970.
    started: float
    finished: float
    collection_errors: int


def make_record(share: Share, ending: Ending, measurements: Sequence[Measurement]) -> dict[str, Any]:
    setups = share["setups"] | _setup_times(measurements)
    places: dict[str, int] = {}
    measured = {one["name"]: one for one in measurements}
    tests = []
    for name, earlier, needs, ties in share["tests"]:
        test: dict[str, Any] = {"name": name, "outcome": "not run"}
        if one := measured.get(name):
            test |= {"outcome": one["outcome"], "time": round(one["time"], 6)}
            needs = sorted({*one["needs"], *(needs if one["outcome"] == "failed" else ())})
        # So the last run's records are all the history that the next one needs.
        if earlier is not None and test["outcome"] in ("failed", "not run"):
            test["earlier"] = earlier
        needs = [COLLECTION, import_of(name.partition("::")[0]), *needs]
        test["needs"] = [places.setdefault(need, len(places)) for need in needs if need in setups]
        tests.append(test | {"ties": ties} if ties else test)
    unsaid = ("tests", "setups", "elsewhere", "planned", "warnings")
    return {
        "format": FORMAT,
        **ending._asdict(),
        **{field: value for field, value in share.items() if field not in unsaid},
        "setups": [{"name": name, "time": round(setups[name], 6)} for name in places],
        "tests": tests,
    }


def write_record(path: Path, record: Mapping[str, Any]) -> None:
    """Whole or not at all, since another shard may be reading the folder. Readers pass over the hidden draft."""
    fields = []
    for key, value in record.items():
        rows = "[\n" + ",\n".join(map(json.dumps, value)) + "\n]" if isinstance(value, list) else json.dumps(value)
        fields.append(f'"{key}": {rows}')
    text = "{\n" + ",\n".join(fields) + "\n}\n"
    if path.exists() and not path.is_file():  # A pipe or a device must not be replaced.
        path.write_text(text, encoding="ascii")
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_text(text, encoding="ascii")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _setup_times(measurements: Sequence[Measurement]) -> dict[str, float]:
    """A setup may be made several times: by each worker, or when tests are shuffled."""
    made, torn_down = defaultdict(list), defaultdict(list)
    for one in measurements:
        for name, time in one["made"]:
            made[name].append(time)
        for name, time in one["torn_down"]:
            torn_down[name].append(time)
    return {name: statistics.fmean(times) + statistics.fmean(torn_down[name] or [0]) for name, times in made.items()}
