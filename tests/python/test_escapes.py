"""Control characters in names never reach the terminal."""

import json
import re

import pytest
from conftest import command

CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


@pytest.mark.parametrize("control", ["\x1b", "\x9b", "\x7f"])
def test_reports_warnings_and_errors_show_escapes(folder, control):
    job, machine = f"j{control}[2Jé", f"m{control}[31m\u201b"
    files = {
        "t.csv": f"job,{machine},other\n{job},1,2\nb,3,1\n",
        "plan.csv": f"job,machine\n{job},{machine}\nb,other\n",
        "stale.csv": f"job,machine\nx{job},{machine}\n",
        f"bad{control}.json": f'{{"a": {control}}}',
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    runs = [
        command("solve", "t.csv", "--prediction", "stale.csv"),
        command("check", "t.csv", "plan.csv"),
        command("check", "t.csv", "stale.csv", status=1),
        command("solve", "t.csv", "--pin", "stale.csv", status=2),
        command("solve", f"bad{control}.json", status=2),
    ]
    for run in runs:
        assert not CONTROLS.search(run.stdout + run.stderr)
        assert f"\\u{ord(control):04x}" in run.stdout + run.stderr
    for arguments in (["solve", "t.csv"], ["check", "t.csv", "plan.csv"]):
        printed = command(*arguments, "--json").stdout
        assert not CONTROLS.search(printed)
        assert json.loads(printed)["machines"][0]["name"] == machine
    assert command("split", "t.csv", "--machine", machine).stdout == job + "\n"
