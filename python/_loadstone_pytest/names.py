"""Names for tests and setups that are the same on every runner, whatever order it collected them in."""

import functools
import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pytest

# pytest offers plugins no public way to an item's fixtures and parameters. This file alone reads its private ones.
Fixture = Any

# What tends to differ from one process to the next.
VOLATILE = re.compile(
    r"0x[0-9a-fA-F]{9,16}\b"  # An address.
    r"|[0-9a-f]{8}-?[0-9a-f]{4}-?[14][0-9a-f]{3}-?[89ab][0-9a-f]{3}-?[0-9a-f]{12}"  # A UUID.
    r"|\d\d:\d\d:\d\d\.\d{6}|\b[12]\d{9}\.\d+"  # The time of day, and seconds since 1970.
    r"|(?<=[/\\]tmp)[a-z0-9_]{8}\b"  # A name from tempfile.
)
# Within what the readers take: a test's name before its parameters, or a setup's, and a test's whole name.
MOST_BYTES = 4000
MOST_BYTES_WITH_PARAMETERS = 60_000


class Test(NamedTuple):
    name: str
    file: str
    needs: list[str]
    # Tests with a tie in common go on one shard.
    ties: list[str]


def describe(items: Sequence[pytest.Item]) -> list[Test]:
    """One test an item. Cases that only a volatile id tells apart are numbered, and tied so that any order will do."""
    names = [_steady_name(item) for item in items]
    namesakes = Counter(names)
    taken = set(names)
    numbers: Counter[str] = Counter()
    tests = []
    for item, shared in zip(items, names, strict=True):
        name, ties = shared, [f"xdist_group {group}" for group in _xdist_groups(item)]
        if namesakes[shared] > 1:
            ties.append(f"name {shared}")
            while name in taken:
                numbers[shared] += 1
                name = f"{shared}[{numbers[shared]}]"
            taken.add(name)
        file = file_of(item) or item.nodeid.partition("::")[0]
        tests.append(Test(name, file, setups_of(item, _declared(item)), ties))
    return tests


def file_of(node: pytest.Item | pytest.Collector) -> str | None:
    """The module that it comes from, if leaving that out loses no other file's tests, and its id is its path."""
    # The outermost, since plugins nest modules. In pytest 7, a package is the module __init__.py, and holds the folder.
    for module in node.listchain():
        if isinstance(module, pytest.Module) and module.path.name != "__init__.py":
            return module.nodeid if _is_at(module.config.rootpath, module.nodeid, module.path) else None
    return None


def setups_of(item: pytest.Item, fixtures: Iterable[Fixture]) -> list[str]:
    return sorted({name for fixture in fixtures if (name := setup_name(item, fixture))})


def setups_used(item: pytest.Item) -> list[str]:
    """Those that a test has asked for so far, with `getfixturevalue` too."""
    used = list(getattr(getattr(item, "_request", None), "_fixture_defs", {}).values())
    names = {fixture.argname for fixture in used if hasattr(fixture, "argname")}
    overridden = [fixture for fixture in _declared(item) if fixture.argname in names]
    return setups_of(item, [fixture for fixture in used + overridden if hasattr(fixture, "baseid")])


def setup_name(item: pytest.Item, fixture: Fixture) -> str | None:
    """Such as "tests::db [sqlite] in tests/test_a.py". None if the fixture is made anew for each test."""
    callspec = getattr(item, "callspec", None)
    scope = getattr(callspec, "_arg2scope", {}).get(fixture.argname)
    scope = getattr(scope, "value", fixture.scope)
    if scope == "function":
        return None
    name = fixture.argname if fixture.baseid in ("", ".") else f"{fixture.baseid}::{fixture.argname}"
    if callspec is not None and (ids := _parameter_ids(item, fixture)):
        name += f" [{VOLATILE.sub('*', '-'.join(ids))}]"
    if scope in ("class", "module"):
        node = item.getparent(pytest.Class) if scope == "class" else item.getparent(pytest.Module)
        if node is None:
            return None
        name += "" if node.nodeid == fixture.baseid else f" in {node.nodeid}"
    return _fitted(name, MOST_BYTES)


def fixture_of(setup: str) -> str:
    """What the setups of one fixture have in common."""
    return setup.partition(" [")[0].partition(" in ")[0]


def digest(parts: Iterable[bytes]) -> str:
    whole = hashlib.sha256()
    for part in parts:
        whole.update(b"%d:%b" % (len(part), part))
    return whole.hexdigest()[:32]


@functools.cache
def _is_at(root: Path, name: str, path: Path) -> bool:
    return root / name == path


def _steady_name(item: pytest.Item) -> str:
    # Under --dist loadgroup, some releases of xdist add the group to the id.
    groups = _xdist_groups(item)
    name = item.nodeid
    for suffix in ("_".join(groups), *groups) if groups else ():
        name = name.removesuffix(f"@{suffix}")
    function, bracket, parameters = name.partition("[")
    name = _fitted(function, MOST_BYTES) + bracket + VOLATILE.sub("*", parameters)
    return _fitted(name, MOST_BYTES_WITH_PARAMETERS) or "."


def _fitted(name: str, most_bytes: int) -> str:
    if not name.isprintable():
        name = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in name)
    data = name.strip().encode()
    return data.decode() if len(data) <= most_bytes else f"{data[:200].decode(errors='ignore')}...{digest([data])}"


def _xdist_groups(item: pytest.Item) -> list[str]:
    marks = item.iter_markers("xdist_group")
    return sorted({str(mark.args[0] if mark.args else mark.kwargs.get("name", "default")) for mark in marks})


def _definitions(item: pytest.Item) -> dict[str, Sequence[Fixture]]:
    return getattr(getattr(item, "_fixtureinfo", None), "name2fixturedefs", {})


def _declared(item: pytest.Item) -> list[Fixture]:
    """Of the fixtures of one name the last counts, and those that it asks for in turn."""
    fixtures = []
    for name, overrides in _definitions(item).items():
        for fixture in reversed(overrides):
            fixtures.append(fixture)
            if name not in fixture.argnames:
                break
    return fixtures


def _parameter_ids(item: pytest.Item, fixture: Fixture) -> list[str]:
    """Of its own parameter and those of the fixtures below it, a change in any of which makes it anew.

    These are parts of the test's id, since a parameter's value or place may differ between runners whose ids agree.
    """
    callspec = item.callspec  # type: ignore[attr-defined]
    below, waiting = {fixture.argname}, list(fixture.argnames)
    while waiting:
        if (name := waiting.pop()) not in below:
            below.add(name)
            waiting += [other for definition in _definitions(item).get(name, ()) for other in definition.argnames]
    if below.isdisjoint(callspec.params):
        return []
    # The id has a part for each call of `parametrize`, which may set several arguments.
    first_of: dict[str, str] = {}
    for mark in item.iter_markers("parametrize"):
        given = mark.args[0] if mark.args else mark.kwargs.get("argnames", ())
        together = given.replace(",", " ").split() if isinstance(given, str) else list(given)
        first_of |= dict.fromkeys(together, together[0])
    calls = list(dict.fromkeys(first_of.get(name, name) for name in callspec.params))
    parts = getattr(callspec, "_idlist", ())
    if len(calls) != len(parts):
        return [callspec.id]
    return list(
        dict.fromkeys(parts[calls.index(first_of.get(name, name))] for name in sorted(below & {*callspec.params}))
    )
