"""What earlier runs say of today's tests."""

from pathlib import Path
from typing import NamedTuple

from _loadstone_pytest.names import digest
from _loadstone_pytest.native import core


class History(NamedTuple):
    """The lists have an entry a test. One that was never timed has a typical time, and is not `is_timed`."""

    times: list[float]
    is_timed: list[bool]
    # The setups that a record shows it to use. A test that was always skipped uses those alone.
    needs: list[list[str]]
    is_skipped: list[bool]
    setups: dict[str, float]
    warnings: list[str]


def files_of(path: Path | None) -> list[Path]:
    try:
        return [Path(file) for file in core.list_files([path])] if path is not None and path.exists() else []
    except ValueError:  # The folder has nothing to read.
        return []


def digest_of(path: Path | None) -> str:
    """Of the contents alone, since each runner may keep the files in a place of its own."""
    contents = []
    for file in files_of(path):
        try:
            contents.append(digest([file.read_bytes()]).encode())
        except OSError:
            contents.append(b"unreadable")
    return digest(sorted(contents))


def read_history(path: Path | None, names: list[str]) -> History:
    """Never fails: all runners meet the same fault in the same files, so all do without them."""
    trouble = "no --loadstone-history is given" if path is None else f"there is no history in {path}"
    if path is not None and files_of(path):
        try:
            times, is_timed, needs, is_skipped, setups, warnings = core.recall_tests(path, names)
        except ValueError as error:
            trouble = f"the history cannot be read ({error})"
        else:
            # A skip is as a rule skipped again, so its time is no cause for doubt here.
            warnings = [warning for warning in warnings if "skipped in every run" not in warning]
            return History(times, is_timed, needs, is_skipped, dict(setups), warnings)
    nothing = [False] * len(names)
    warning = f"{trouble}, so each shard gets about as many tests"
    return History([1.0] * len(names), nothing, [[] for _ in names], nothing, {}, [warning])
