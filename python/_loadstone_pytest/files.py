"""Times the import of each test file, and spares a shard the files that another owns."""

import functools
import os
import sys
from collections import defaultdict
from collections.abc import Callable, Generator, Mapping
from pathlib import Path
from typing import Any

import pytest

from _loadstone_pytest.names import digest, file_of
from _loadstone_pytest.timing import now

# A file that brings in more modules than this has loaded a library.
FEW_MODULES = 10


class Sources:
    """Fingerprints of what decides a file's tests, which are the same wherever the project is checked out."""

    def __init__(self, config: pytest.Config) -> None:
        self._root = config.rootpath
        self._conftests = functools.cache(self._read_conftests)
        self.fingerprint = functools.cache(self._fingerprint)
        paths = sorted(self._relative(config.invocation_params.dir / argument) for argument in config.args)
        # Records of another choice of tests would forecast this one badly.
        options = (*paths, config.option.keyword, config.option.markexpr, *sorted(config.option.deselect or ()))
        self.options = digest(text.encode(errors="replace") for text in options)
        # pytest must find a test that is named, so it must import its file on every shard.
        self.must_import_all = config.getini("loadstone_import_all") or any("::" in path for path in paths)

    def _fingerprint(self, file: str) -> str | None:
        """Of the file and the conftest files above it. None if it is gone."""
        text = _text_of(self._root / file)
        return None if text is None else digest([text, self._conftests(Path(file).parent)])

    def _read_conftests(self, folder: Path) -> bytes:
        above = b"" if folder == folder.parent else self._conftests(folder.parent)
        return digest([above, _text_of(self._root / folder / "conftest.py") or b""]).encode()

    def _relative(self, path: Path) -> str:
        return Path(os.path.relpath(path, self._root) if path.anchor == self._root.anchor else path).as_posix()


class Importer:
    """`owners` gives the shard that owns each file. It is not called in a process that collects nothing."""

    def __init__(self, shard: int, owners: Callable[[], Mapping[str, int]]) -> None:
        self._shard = shard
        self._owners = owners
        self._has_loaded_a_library = False
        # The owned files that pytest came to, whoever owns them.
        self.met: dict[str, int] = {}
        self.times: dict[str, float] = defaultdict(float)

    def is_own(self, item: pytest.Item) -> bool:
        return file_of(item) in self.met

    def pytest_collectstart(self, collector: pytest.Collector) -> None:
        if isinstance(collector, pytest.Module) and (file := file_of(collector)) and file in self._owners():
            self.met[file] = self._owners()[file]
            if self.met[file] != self._shard:
                collector.collect = list  # type: ignore[method-assign]

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_make_collect_report(self, collector: pytest.Collector) -> Generator[None, Any, None]:
        start, modules = now(), len(sys.modules)
        yield
        if (file := file_of(collector)) is None:
            return
        # Whichever file comes first imports the code under test, so no split saves that time.
        if len(sys.modules) > modules + FEW_MODULES and not self._has_loaded_a_library:
            self._has_loaded_a_library = True
            start = now()
        self.times[file] += now() - start


def _text_of(path: Path) -> bytes | None:
    try:
        return path.read_bytes().replace(b"\r\n", b"\n") if path.is_file() else None
    except (OSError, ValueError):
        return None
