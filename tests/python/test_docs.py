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


def without_seconds(text):
    return re.sub(r"[\d.]+ s\b", "s", text).strip()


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
            for step in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]:
                line, _, shown = step.partition("\n")
                done = subprocess.run(
                    line, shell=True, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
                )
                assert (done.returncode != 0) == bool(re.search("^error:", shown, re.MULTILINE)), done.stdout
                assert not shown or without_seconds(done.stdout) == without_seconds(shown)
    subprocess.run([sys.executable, "-W", "error::UserWarning", "-c", "\n".join(code)], env=environment, check=True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", BLOCK.sub("", page.read_text())):
        assert (page.parent / target).exists(), target


def test_every_flag_and_python_name_is_documented():
    helps = "".join(
        command(name, "--help").stdout
        for name in ("solve", "replan", "split", "audit", "check", "bound", "errors", "generate")
    )
    for text in ((ROOT / "docs/command.md").read_text(), (ROOT / "docs/loadstone.1").read_text().replace("\\-", "-")):
        assert [flag for flag in set(re.findall(r"--[a-z-]+", helps)) if flag not in text] == []
    assert [name for name in loadstone.__all__ if name not in (ROOT / "docs/library.md").read_text()] == []
