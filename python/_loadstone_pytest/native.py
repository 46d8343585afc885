"""The solver's extension module, loaded without the package around it, which imports numpy."""

import importlib.machinery
import importlib.util
import sys
from types import ModuleType
from typing import TYPE_CHECKING

__all__ = ["core"]


def _load(name: str) -> ModuleType:
    if name in sys.modules:
        return sys.modules[name]
    package = importlib.util.find_spec("loadstone")
    spec = package and importlib.machinery.PathFinder.find_spec(name, package.submodule_search_locations)
    if spec is None or spec.loader is None:  # As in an editable install.
        return importlib.import_module(name)
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


if TYPE_CHECKING:
    from loadstone import _core as core
else:
    core = _load("loadstone._core")
