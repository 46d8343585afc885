"""Every example in the docs is run. A block fenced as `csv title=NAME` is a file; `console` and `python` blocks run."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from conftest import PROGRAM, ROOT, command

import loadstone

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)(?: title=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)
RUNNABLE = [
    page for page in PAGES if any(kind in ("console", "python") for kind, _, _ in BLOCK.findall(page.read_text()))
]


def without_timings(text):
    return re.sub(r"\b\d+\.\d+ s\b", "s", text)


def run_session(body, environment):
    """Each command must print just what is shown. A block that shows no output at all must not even warn."""
    steps = [step.partition("\n") for step in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]]
    shows_output = any(shown for _, _, shown in steps)
    for line, _, shown in steps:
        # The output of another program, such as pytest, is not ours to fix.
        is_compared = shown or (shows_output and "loadstone " in line)
        errors = subprocess.STDOUT if is_compared else subprocess.PIPE
        done = subprocess.run(line, shell=True, env=environment, stdout=subprocess.PIPE, stderr=errors, text=True)
        assert (done.returncode != 0) == bool(re.search("^error:", shown, re.MULTILINE)), (line, done.stdout)
        if is_compared:
            assert without_timings(done.stdout) == without_timings(shown), line
        else:
            assert done.stderr == "", line


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_examples_run_and_print_what_is_shown(page, folder):
    shutil.copytree(ROOT / "examples", "examples")
    environment = os.environ | {"PATH": f"{PROGRAM.parent}:{os.environ['PATH']}", "MPLBACKEND": "agg"}
    code = []
    for kind, name, body in BLOCK.findall(page.read_text()):
        if name:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(body)
        elif kind == "python":
            code.append(body)
        elif kind == "console":
            run_session(body, environment)
    subprocess.run([sys.executable, "-W", "error::UserWarning", "-c", "\n".join(code)], env=environment, check=True)


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CHANGELOG.md", ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text())):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings], (path, anchor)


def test_the_man_page_and_the_table_of_options_are_up_to_date(folder):
    stored = ["docs/command.md", "docs/loadstone.1"]
    (folder / "docs").mkdir()
    shutil.copy(ROOT / stored[0], "docs")
    subprocess.run([sys.executable, ROOT / "scripts/write-reference", PROGRAM], check=True)
    for name in stored:
        assert (ROOT / name).read_text() == (folder / name).read_text(), "run make reference"


def test_every_flag_and_python_name_is_documented():
    helps = "".join(
        command(name, "--help").stdout
        for name in ("solve", "replan", "split", "audit", "check", "bound", "errors", "generate")
    )
    for text in ((ROOT / "docs/command.md").read_text(), (ROOT / "docs/loadstone.1").read_text().replace("\\-", "-")):
        assert set(re.findall(r"--[a-z-]+", helps)) - set(re.findall(r"--[a-z-]+", text)) == set()
    assert set(loadstone.__all__) - set(re.findall(r"\w+", (ROOT / "docs/library.md").read_text())) == set()
