"""The keywords that say how times are read, on files and frames alike."""

import inspect
import pickle
import re
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

import loadstone
from loadstone import _core

RUNS = "suite,case,box,took,rss\ns,a,x,4,90\ns,a,x,6,95\ns,b,y,3,70\n"
COLUMNS = {"job_column": ["suite", "case"], "machine_column": "box", "time_column": 4}


def contents(times, **reading):
    instance = loadstone.Instance(times, **reading)
    return instance.jobs, instance.machines, instance.to_numpy().tolist()


@pytest.mark.parametrize("load", [str, pd.read_csv, pl.read_csv])
def test_files_and_frames_take_the_same_keywords(folder, load):
    def table(text):
        Path("table.csv").write_text(text)
        return load("table.csv")

    assert contents(table(RUNS), repeats="mean", **COLUMNS) == (
        ["s::a", "s::b"],
        ["x", "y"],
        [[5, np.inf], [np.inf, 3]],
    )
    assert loadstone.solve(table(RUNS), repeats="sum", **COLUMNS).makespan == 10
    assert "took" in pickle.loads(pickle.dumps(loadstone.Instance(table(RUNS), repeats="max", **COLUMNS))).understood
    with pytest.raises(ValueError, match=r"[^-]repeats"):
        loadstone.bound(table(RUNS), **COLUMNS)
    assert contents(table("job,x,y,z\na,-1,9999.0,2\n"), cannot_run=[-1, 9999])[2] == [[np.inf, np.inf, 2]]
    assert contents(table("job,work,x,y\na,8,4,0\n"), rates=True, size_column="work")[1:] == (["x", "y"], [[2, np.inf]])


def test_an_encoding(folder):
    Path("dos.csv").write_text("job,x\né,3\n", encoding="cp850")
    assert loadstone.read_instance("dos.csv", encoding="cp850").jobs == ["é"]


def test_several_files(folder):
    Path("runs").mkdir()
    Path("runs/1.csv").write_text("job,time\na,3\n")
    Path("runs/2.csv").write_text("job,time\na,5\nb,4\n")
    for files in (["runs/1.csv", Path("runs/2.csv")], "runs", Path("runs").glob("*.csv")):
        assert loadstone.solve(files, count=2).makespan == 5
    for files in ({"x": "runs/1.csv", "y": [Path("runs/2.csv")]}, ["x=runs/1.csv", "y=runs/2.csv"]):
        assert contents(files) == (["a", "b"], ["x", "y"], [[3, 5], [np.inf, 4]])
    for files in ("runs", {"x": "runs/1.csv"}):
        with pytest.raises(ValueError, match="overwrite the times"):
            loadstone.solve(files, output="runs/1.csv")
    with pytest.raises(ValueError, match="at least one"):
        loadstone.read_instance([])
    assert contents({"a": "0:01:00", "b": "5"})[2] == [[60], [5]]


@pytest.mark.parametrize(
    ("text", "reading", "said"),
    [
        ("job,x\na,-1\n", {}, "or give cannot_run=-1"),
        ("job,x\na,1\n", {"sheet": 2}, "sheet is for xlsx"),
        ("job,x\na,1\n", {"size_column": "x"}, "size_column needs rates=True"),
        ("job,x\na,1\n", {"count": {"y": 2}}, "count: there is no machine 'y'"),
        ("job,x\na,1\n", {"time_column": "ls --format long"}, "time_column: there is no column 'ls --format long'"),
        ("job,x,y\na,1,\nb,,2\n", {"speed": {"x": 2}}, "add speed={'y': X}"),
    ],
)
def test_messages_name_keywords(folder, text, reading, said):
    Path("table.csv").write_text(text)
    with pytest.raises(ValueError, match="(?<!-)" + re.escape(said)):
        loadstone.read_instance("table.csv", **reading)


def test_every_option_of_reading_is_a_typed_keyword():
    for function in (loadstone.read_instance, loadstone.solve):
        assert set(_core.reading_options) <= set(inspect.signature(function).parameters)
        with pytest.raises(TypeError, match="colour"):
            function("table.csv", colour=1)


def test_every_message_marks_the_options_that_it_names():
    flags = "|".join(name.replace("_", "-") for name in _core.reading_options)
    sources = list((Path(__file__).parents[3] / "src/io").rglob("*.cpp"))
    texts = [text for path in sources for text in re.findall(r'"([^"\n]* [^"\n]*)"', path.read_text("utf-8"))]
    assert texts
    assert [text for text in texts if re.search(rf"(?<!⟦)--({flags})\b", text) and "--parsable2" not in text] == []
