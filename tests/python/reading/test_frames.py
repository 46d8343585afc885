"""Tables of pandas, polars, Arrow and SciPy."""

from datetime import timedelta
from decimal import Decimal

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

import loadstone

pytestmark = pytest.mark.filterwarnings("error")

INF = np.inf
TIMES = [[7, INF], [2, 1.5], [4, 5]]
WIDE = {"job": ["build", "lint", "test"], "big": [7, 2, 4], "small": [None, 1.5, 5.0]}
LONG = {
    "time": [7.0, 2.0, 1.5, 4.0, 5.0],
    "job": ["build", "lint", "lint", "test", "test"],
    "machine": ["big", "big", "small", "big", "small"],
}
NAMED = (WIDE["job"], ["big", "small"], TIMES)
DURATIONS = [None, timedelta(seconds=1.5), timedelta(seconds=5)]
LIBRARIES = [pd.DataFrame, pl.DataFrame, pl.LazyFrame, pa.table, pa.record_batch]


def contents(times, **reading):
    instance = loadstone.Instance(times, **reading)
    return instance.jobs, instance.machines, instance.to_numpy().tolist()


@pytest.mark.parametrize("make", LIBRARIES)
def test_every_library_reads_alike(make):
    for small in (WIDE["small"], DURATIONS, ["n/a", "0:00:01.5", " 5"], [None, Decimal("1.5"), Decimal("5.0")]):
        assert contents(make(WIDE | {"small": small})) == NAMED
        assert contents(make({"big": WIDE["big"], "small": small})) == (["0", "1", "2"], *NAMED[1:])
    assert contents(make(LONG)) == NAMED
    assert contents(make(WIDE | {"job": [2**60 + 1, 5, 3]}))[0] == [str(2**60 + 1), "5", "3"]
    assert contents(make({"job": [8, 8], "machine": [1, 2], "time": [3, 0]})) == (["8"], ["1", "2"], [[3, 0]])
    assert contents(make({"machine": ["x"], "a": [1], "b": [2]}), transpose=True) == (["a", "b"], ["x"], [[1], [2]])
    with pytest.raises(ValueError, match=r"line 3.*'lint'.*'big'.*negative"):
        contents(make(WIDE | {"big": [7, -2, 4]}))
    with pytest.raises(ValueError, match="'True' is not a time"):
        contents(make(WIDE | {"ok": [1.0, 1.0, 1.0], "big": [True, False, True]}), time_column="big", job_column="job")
    plan = make({"job": WIDE["job"], "machine": ["big", "small", None]})
    assert loadstone.solve(make(WIDE), prediction=plan).prediction.given == 2


def test_columns_of_every_kind():
    wide, long = pd.DataFrame(WIDE), pd.DataFrame(LONG)
    for frame in (
        wide.astype(object),
        wide.astype("category"),
        wide.convert_dtypes(),
        wide.convert_dtypes(dtype_backend="pyarrow"),
        wide.assign(small=pd.array(DURATIONS, dtype="duration[us][pyarrow]")),
        wide.assign(small=[pd.NaT, timedelta(seconds=1.5), "5"]),
        wide.astype({"small": pd.SparseDtype(float)}),
        long.astype("category"),
        long.set_index(["job", "machine"]),
        pl.DataFrame(LONG).cast({"job": pl.Categorical, "machine": pl.Enum(["small", "big"]), "time": pl.Float32}),
        pa.Table.from_pandas(long.astype("category")),
        pa.Table.from_pandas(wide.set_index("job")),
        pa.Table.from_pandas(wide.set_index("job").rename_axis(None)),
        pa.concat_tables([pa.table(WIDE)[:1], pa.table(WIDE)[1:]]),
        pa.table(WIDE).to_reader(),
    ):
        assert contents(frame) == NAMED, frame


@pytest.mark.parametrize("labels", [{}, {"index": [30, 10, 20], "columns": [8, 4]}, {"columns": ["big", "small"]}])
def test_labels_do_not_depend_on_the_kind_of_cell(labels):
    floats = pd.DataFrame([[7, np.nan], [2, 1.5], [4, 5]], **labels)
    expected = ([str(label) for label in floats.index], [str(label) for label in floats.columns], TIMES)
    for frame in (floats, floats.astype(object), floats.astype(str), floats.apply(pd.to_timedelta, unit="s")):
        assert contents(frame) == expected


def test_numbered_columns_are_a_header():
    assert contents(pd.DataFrame([["a", 9, 2], ["b", 3, 4]])) == (["a", "b"], ["1", "2"], [[9, 2], [3, 4]])
    assert contents(pd.DataFrame([["a", "x", 2], ["b", "x", 4]]), format="long") == (["a", "b"], ["x"], [[2], [4]])


def test_a_long_table_of_numbers_is_no_matrix():
    frame = pd.DataFrame({"machine": 7, "time": 2.5}, index=pd.RangeIndex(300, name="job"))
    assert contents(frame) == ([str(job) for job in range(300)], ["7"], [[2.5]] * 300)


def test_a_frame_reads_as_its_csv(folder):
    times = np.random.default_rng(1).lognormal(0, 5, (500, 3))
    frame = pd.DataFrame(times, columns=["a", "b", "c"]).assign(job=[f't "{n}", x' for n in range(500)])
    frame.to_csv("frame.csv", index=False)
    assert contents(frame) == contents("frame.csv") == (frame.job.tolist(), ["a", "b", "c"], times.tolist())
    with pytest.warns(UserWarning, match="total"):
        assert contents(pd.DataFrame({"x": [4, 2, 6]}, index=["a", "b", "Total"]))[0] == ["a", "b"]


def test_plain_numbers_are_used_in_place(monkeypatch):
    monkeypatch.setattr("loadstone._arrays._BORROW_FROM_BYTES", 0)
    times = np.ones((3, 2))
    instance = loadstone.Instance(pd.DataFrame(times, columns=["big", "small"], copy=False))
    times[0, 0] = 2
    assert instance.time(0, 0) == 2


def test_durations_do_not_lend_their_unit():
    minutes = np.timedelta64(3, "m")
    for mixed in ([[minutes], [60]], [[minutes], [0.5]], [np.array([minutes]), [60]], [[timedelta(1)], [60]]):
        with pytest.raises(ValueError, match="mixes durations"):
            loadstone.Instance(mixed)
    assert contents([[minutes, None], [timedelta(seconds=2), INF]])[2] == [[180, INF], [2, INF]]
    assert contents(np.array([[minutes, np.timedelta64(1, "h")]], dtype=object))[2] == [[180, 3600]]
    assert contents(pd.Series({"a": "0:01:00", "b": minutes})) == (["a", "b"], ["M1"], [[60], [180]])


@pytest.mark.parametrize("kind", ["csr", "csc", "coo", "dok", "lil", "bsr", "dia"])
def test_an_absent_entry_cannot_run(kind):
    for make in (sparse.csr_array, sparse.csr_matrix):
        matrix = make(np.nan_to_num(TIMES, posinf=0)).asformat(kind)
        assert contents(matrix, jobs=NAMED[0], machines=NAMED[1]) == NAMED
        assert contents(matrix.T, transpose=True)[2] == TIMES
        assert loadstone.solve_many([matrix])[0].makespan == 7


def test_a_stored_zero_takes_no_time():
    assert contents(sparse.coo_array(([0, 3], ([0, 1], [0, 1]))))[2] == [[0, INF], [INF, 3]]


def test_arrays_take_cannot_run_and_rates():
    assert contents([[7, -1], [9999, 2]], cannot_run=[-1, "9999"])[2] == [[7, INF], [INF, 2]]
    assert contents([[4, 0]], rates=True)[2] == [[0.25, INF]]
    with pytest.raises(ValueError, match="time_column is for"):
        contents([[4, 0]], time_column=1)


def in_partitions(frame):
    return dd.from_pandas(frame, npartitions=2, sort=False)


@pytest.mark.parametrize("convert", [pa.Table.from_pandas, pa.RecordBatch.from_pandas, in_partitions])
def test_an_index_survives_arrow_and_dask(convert):
    wide, long = pd.DataFrame(WIDE), pd.DataFrame(LONG)
    numbered = wide.drop(columns="job")
    frames = [wide, long, wide.set_index("job"), long.iloc[[4, 0, 2, 1]], numbered.set_axis(pd.RangeIndex(5, 8))]
    frames += [numbered.set_axis(pd.Index([30, 10, 20], name="id")), long.pivot(index="job", columns="machine")]
    if convert is not in_partitions:  # Dask has no index of several levels.
        frames += [long.set_index(["job", "machine"]), wide.assign(run=[1, 2, 3]).set_index(["job", "run"])]
    for frame in frames:
        assert contents(convert(frame)) == contents(frame)


def test_dask_series_and_plans():
    assert contents(in_partitions(pd.Series({"a": 1.0, "b": 2.0}))) == (["a", "b"], ["M1"], [[1], [2]])
    plan = pd.DataFrame({"machine": ["big", "big", "small"]}, index=WIDE["job"])
    for given in (in_partitions(plan), pa.Table.from_pandas(plan[::-1])):
        assert loadstone.check(pd.DataFrame(WIDE), given).makespan == 9


def test_the_levels_of_columns_that_differ_name_the_machines():
    long = pd.DataFrame(LONG)
    pivoted = long.pivot(index="job", columns="machine")
    for frame in (pivoted, pivoted.swaplevel(axis=1), pivoted.reset_index()):
        assert contents(frame) == NAMED
    assert contents(pivoted.iloc[:, :1])[1] == ["big"]
    by_two = long.assign(os=long["machine"].map({"big": "linux", "small": "mac"}))
    assert contents(by_two.pivot(index="job", columns=["os", "machine"]))[1] == ["linux::big", "mac::small"]
    with pytest.raises(ValueError, match="several quantities, such as 'time' and 'rss'"):
        loadstone.Instance(long.assign(rss=90).pivot(index="job", columns="machine"))


@pytest.mark.parametrize("name", ["schema", "columns", "compute", "items", "__dask_graph__", "shape"])
def test_a_job_may_have_the_name_of_an_attribute(name):
    series = pd.Series({name: 3.0, "other": 2.0})
    assert contents(series) == ([name, "other"], ["M1"], [[3], [2]])
    assert loadstone.check(series, pd.Series({name: 0, "other": 1}), count=2).makespan == 3


@pytest.mark.parametrize("kind", [np.float16, np.float32])
def test_narrow_floats_are_the_decimals_that_they_print_as(kind):
    cells = np.array([0.1, 0.2], dtype=kind)
    frame = pd.DataFrame({"job": ["a", "b"], "box": cells})
    givens = [cells, cells[:, None], np.ma.array(cells), [cells[0], 0.2], [[cells[0]], [0.2]], pd.Series(cells)]
    givens += [{"a": cells[0], "b": 0.2}, frame, frame[["box"]], pa.table({"box": cells}), pl.DataFrame({"box": cells})]
    givens += [frame.assign(box=pd.Series(list(cells), dtype=object))]
    if kind is np.float32:
        givens += [frame.astype({"box": to}) for to in ("Float32", "float32[pyarrow]", "Sparse[float32]", "category")]
        givens += [sparse.csr_array(cells[:, None]), pa.table({"box": pa.array(cells).dictionary_encode()})]
    for given in givens:
        assert contents(given, count=1)[2] == [[0.1], [0.2]]
    assert loadstone.solve(frame).makespan == 0.3
    assert loadstone.Instance(frame, busy=pd.Series(cells[:1], ["box"])).busy.tolist() == [0.1]

    drawn = (10 ** np.random.default_rng(1).uniform(*((-7, 4.8) if kind is np.float16 else (-20, 12)), 20_000)).astype(
        kind
    )
    drawn = drawn[np.frexp(drawn)[0] != 0.5]  # A power of two, such as 0.015625, may stay exact.
    assert contents(drawn, count=1)[2] == [[float(str(cell))] for cell in drawn]
