"""The `loadstone` command. It hands over to the native program without importing the package, which takes longer."""

import importlib.util
import os
import sys


def main() -> None:
    package = importlib.util.find_spec("loadstone")
    if package is None or package.origin is None:
        sys.exit("error: the loadstone package is not installed")
    program = os.path.join(os.path.dirname(package.origin), "loadstone")
    if sys.platform == "win32":  # Its execv would return before the program ends.
        import signal
        import subprocess

        signal.signal(signal.SIGINT, lambda *_: None)  # The program gets Ctrl-C too, and saves its work.
        sys.exit(subprocess.call([program + ".exe", *sys.argv[1:]]))
    os.execv(program, ["loadstone", *sys.argv[1:]])
