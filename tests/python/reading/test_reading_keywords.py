"""The keywords that say how times are read, on files and frames alike."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

import loadstone
from loadstone._reading import in_keywords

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
    ("said", "reworded"),
    [
        (
            "give --job-column test --time-column 'a b' --time-column 3.",
            "give job_column='test', time_column=['a b', 3].",
        ),
        ("give --transpose, or --cannot-run -1 if so", "give transpose=True, or cannot_run=-1 if so"),
        ("--sheet is for xlsx; --count: no", "sheet is for xlsx; count: no"),
        (
            "the job's name 'ls --format long' needs --format wide",
            "the job's name 'ls --format long' needs format='wide'",
        ),
    ],
)
def test_messages_name_keywords(said, reworded):
    assert in_keywords(said) == reworded
