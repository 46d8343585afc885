"""The `loadstone` command. It hands over to the native program without importing the package, which takes longer."""

import importlib.util
import os
import sys


def main() -> None:
    package = importlib.util.find_spec("loadstone")
    if package is None or package.origin is None:
        sys.exit("error: the loadstone package is not installed")
    os.execv(os.path.join(os.path.dirname(package.origin), "loadstone"), ["loadstone", *sys.argv[1:]])
