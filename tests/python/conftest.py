import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

# The solver checks its invariants, here and in every command that the tests start.
os.environ["LOADSTONE_CHECKS"] = "1"

ROOT = Path(__file__).resolve().parents[2]
FIXTURES = ROOT / "tests" / "fixtures"
# The command as the wheel installs it.
PROGRAM = Path(sys.executable).with_name("loadstone")
SMALL = "job,big,small\nbuild,7,12\nlint,2,1\ntest,4,5\n"


def command(*arguments, status=0, **options):
    done = subprocess.run([PROGRAM, *map(str, arguments)], capture_output=True, text=True, timeout=120, **options)
    assert done.returncode == status, done.stderr
    return done


def solved(*arguments, **options):
    return json.loads(command("solve", *arguments, "--json", **options).stdout)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working folder, but for times.csv."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "times.csv").write_text(SMALL)
    return tmp_path


@pytest.fixture
def hard(folder):
    """An instance that no method finishes soon."""
    path = folder / "hard.csv"
    path.write_text(command("generate", "uniform", "--jobs", 600, "--machines", 40, "--max", 10**9).stdout)
    return path
