"""Runs real pytest on a suite in the working folder. What ran is learnt from the tests themselves, not the plugin."""

import json
import os
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

# Another Python, with the package and another release of pytest, may stand in.
PYTHON = os.environ.get("LOADSTONE_TEST_PYTHON", sys.executable)

WITNESS = """
import os
def pytest_runtest_logreport(report):
    if "PYTEST_XDIST_WORKER" not in os.environ and (report.when == "call" or not report.passed):
        with open(os.environ["WITNESS"], "a", encoding="utf-8") as log:
            log.write(f"{report.nodeid} {report.outcome}\\n")
"""

# A clock that only `spend` moves, so that times are exact and no test waits.
CLOCK = """
import time
spent = [0.0]
time.perf_counter = lambda: spent[0]
def spend(seconds):
    spent[0] += seconds
"""


def write(**files):
    """Each keyword is a Python file's name."""
    for name, text in files.items():
        Path(f"{name}.py").write_text(textwrap.dedent(text), encoding="utf-8")


def run(*arguments, status=0, plugins=(), env=None):
    """The output, and each test that ran with its outcome, in order."""
    helpers = Path(".helpers").resolve()
    helpers.mkdir(exist_ok=True)
    (helpers / "witness.py").write_text(WITNESS)
    (helpers / "clock.py").write_text(CLOCK)
    log = helpers / "log"
    log.write_text("")
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")} | {
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
        "PYTEST_PLUGINS": ",".join(["witness", "_loadstone_pytest", *plugins]),
        "PYTHONPATH": str(helpers),
        "WITNESS": str(log),
    }
    command = [PYTHON, "-m", "pytest", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, env=environment | (env or {}))
    assert status is None or done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr, log.read_text(encoding="utf-8").splitlines()


def shard(number, shards, *arguments, history="history", records="records", **options):
    flags = f"--loadstone-shard={number}/{shards}", f"--loadstone-history={history}"
    return run(*flags, f"--loadstone-record={records}/{number}.json", *arguments, **options)


def day(shards, *arguments, **options):
    """What each shard ran."""
    return [shard(number, shards, *arguments, **options)[1] for number in range(1, shards + 1)]


def next_day():
    shutil.rmtree("history", ignore_errors=True)
    Path("records").rename("history")


def together(shards):
    return sorted(line for lines in shards for line in lines)


def record(path="records/1.json"):
    """Each test's fields and each fixture's time, by name. Needs are names, and the collection is left out."""
    data = json.loads(Path(path).read_text())
    names = [setup["name"] for setup in data["setups"]]
    fixtures = {setup["name"]: setup["time"] for setup in data["setups"] if not setup["name"].startswith("(")}
    tests = {
        test["name"].partition("::")[2]: test | {"needs": {names[at] for at in test["needs"]} & set(fixtures)}
        for test in data["tests"]
    }
    return tests, fixtures


def cases(count, body="pass"):
    return f"import os, pytest\n@pytest.mark.parametrize('n', range({count}))\ndef test_n(n):\n    {body}\n"
