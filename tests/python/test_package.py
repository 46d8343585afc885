import dataclasses
import json
import os
import pickle
import signal
import subprocess
import sys
import threading

import numpy as np
import pandas as pd
import pytest
from conftest import FIXTURES, SMALL

import loadstone

TIMES = np.array([[7.0, 12], [2, 1], [4, 5]])
FRAME = pd.DataFrame(TIMES, index=["build", "lint", "test"], columns=["big", "small"])
LONG = FRAME.rename_axis("job").reset_index().melt("job", var_name="machine", value_name="time")


@pytest.mark.parametrize(
    "times",
    [
        TIMES.tolist(),
        np.asfortranarray(TIMES),
        TIMES.astype(np.uint8),
        TIMES.astype(">f4"),
        np.repeat(TIMES, 2, axis=1)[:, ::2],
        TIMES[::-1].copy()[::-1],
        TIMES.astype("m8[s]"),
        np.ma.masked_equal([[7, -1], [2, 1], [4, 5]], -1),
        [[7, None], [2, 1], [np.inf, 5]],
        loadstone.Instance.from_pairs([0, 1, 1, 2], [0, 0, 1, 1], [7, 2, 1, 5]),
    ],
)
def test_arrays_in_any_layout(times):
    result = loadstone.solve(times)
    assert (result.makespan, result.lower_bound, result.gap, result.status) == (7, 7, 0, "optimal")
    assert result.assignment.tolist() == [0, 1, 1]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.reset_index(),
        LONG,
        LONG.groupby(["job", "machine"]).mean(),
        LONG.groupby(["job", "machine"]).time.mean(),
        FRAME.astype("Int64"),
        FRAME.astype(int).astype("m8[s]"),
    ],
)
def test_frames_keep_their_names(frame):
    assert loadstone.solve(frame).to_frame().values.tolist() == [
        ["build", "big", 0, 7],
        ["lint", "small", 0, 1],
        ["test", "small", 1, 6],
    ]


@pytest.mark.filterwarnings("error")
def test_what_pandas_numpy_and_spreadsheets_write(folder):
    FRAME.to_csv("a.csv")
    FRAME.reset_index(names="job").to_csv("b.csv", sep=";", decimal=",", encoding="utf-16")
    FRAME.to_excel("c.xlsx")
    FRAME.to_json("d.json", orient="index")
    LONG.to_json("e.json", orient="records")
    LONG.to_excel("f.xlsx")
    np.savetxt("g.txt", TIMES, header="big small")
    np.savetxt("h.csv", TIMES, delimiter=",")
    for path in [*folder.iterdir(), FIXTURES / "libreoffice.xlsx", *FIXTURES.glob("r-*")]:
        assert loadstone.read_instance(path).to_numpy().tolist() == TIMES.tolist(), path


@pytest.mark.parametrize("heading", ["Order No.", "job_id", "Task ID", "index"])
def test_a_column_of_job_numbers_is_no_machine(heading):
    instance = loadstone.Instance(pd.DataFrame({heading: [5, 2, 9], "lathe": [20, 30, 25]}))
    assert (instance.jobs, instance.machines) == (["5", "2", "9"], ["lathe"])


@pytest.mark.parametrize("heading", ["Batch", "Qty"])
def test_a_doubtful_machine_is_warned_of(heading):
    with pytest.warns(UserWarning, match=heading):
        loadstone.Instance(pd.DataFrame({heading: [1, 2, 3], "lathe": [20, 30, 25]}))


def test_counts_and_busy_times_go_by_name():
    instance = loadstone.Instance(
        FRAME, count=pd.Series({"small": 2, "big": 1}), busy=pd.Series({"small": 9, "big": 0})
    )
    assert (instance.machines, instance.busy.tolist()) == (["big", "small#1", "small#2"], [0, 9, 9])
    assert loadstone.Instance(FRAME, busy={"small": "0:01:00", "big": pd.Timedelta(seconds=5)}).busy.tolist() == [5, 60]
    assert loadstone.solve({"a": 3, "b": 4, "c": 5}, count=2).makespan == 7
    assert loadstone.guided_completion(FRAME, 7, count=2).instance.num_machines == 4


def test_predictions_in_every_form(folder):
    first = loadstone.solve("times.csv", output=["s.csv", "s.json"])
    for prediction in (
        first,
        first.assignment,
        first.to_frame(),
        ["big", "small", "small"],
        "s.csv",
        folder / "s.json",
        {0: 0, "lint": "small", 2: 1},
    ):
        report = loadstone.solve(FRAME, prediction=prediction).prediction
        assert (report.given, report.ignored, report.kept, report.moves.shape) == (3, 0, 3, (0, 3))
    assert loadstone.solve(TIMES, prediction=[1, -1, -1]).prediction.moves.tolist() == [[0, 1, 0]]
    assert loadstone.solve(FRAME, pin={"build": "small"}, count={"small": 2}, busy={"small#1": 1}).makespan == 12
    with pytest.warns(UserWarning, match="1 of 1 entries ignored"):
        assert loadstone.solve(FRAME, prediction={"gone": "big"}).prediction.ignored == 1


@pytest.mark.parametrize(
    ("times", "options", "cause"),
    [
        ([[1, -2]], {}, "M2"),
        ([[1, 2], [3]], {}, "rectangular"),
        ([["a"]], {}, "numbers"),
        ([1, 2], {}, "count"),
        (np.ones((1, 1, 1)), {}, "shape"),
        (FRAME.stack(), {}, "several levels"),
        (FRAME.to_dict(), {}, "DataFrame"),
        ("nothing.csv", {}, "nothing.csv"),
        (TIMES, {"prediction": [0]}, "3 jobs"),
        (TIMES, {"prediction": [0, 0.5, 1]}, "0.5"),
        (TIMES, {"prediction": [0, 2, 1]}, "machine 2"),
        (TIMES, {"seed": -1}, "seed"),
        (TIMES, {"time_limit": "soon"}, "time_limit"),
        (TIMES, {"algorithm": "best"}, "guided"),
        (TIMES, {"count": 1.5}, "count"),
        (TIMES, {"sheet": "a"}, "file"),
    ],
)
def test_bad_input_raises_value_error(times, options, cause):
    with pytest.raises(ValueError, match=cause):
        loadstone.solve(times, **options)


def test_instances_and_results_pickle_and_own_their_times():
    times = TIMES.copy()
    for source in (times, LONG):
        result = loadstone.solve(loadstone.Instance(source, count=[1, 2], busy=[1, 0, 2]), prediction=[1, 1, 1])
        before = result.to_json()
        times[:] = 99
        copy = pickle.loads(pickle.dumps(result))
        assert copy.to_json() == before
        assert copy.instance.to_csv() == result.instance.to_csv()
        assert copy.instance.busy.tolist() == [1, 0, 2]


def test_ctrl_c_carries_the_best_result_and_other_threads_run(hard):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A shell makes its background jobs ignore it.
    # The signal comes from another Python thread, which could not run if the solve held the GIL.
    started = threading.Event()
    sender = threading.Thread(target=lambda: started.wait() and os.kill(os.getpid(), signal.SIGINT))
    sender.start()
    with pytest.raises(KeyboardInterrupt) as raised:
        loadstone.solve(hard, time_limit=100, on_progress=lambda _: started.set())
    sender.join()
    assert raised.value.result.stop_reason == "interrupted"
    assert loadstone.check(hard, raised.value.result).valid


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
@pytest.mark.parametrize("read", [loadstone.read_instance, loadstone.solve, lambda path: loadstone.solve_many([path])])
def test_ctrl_c_does_not_wait_for_a_read_to_end(folder, read):
    signal.signal(signal.SIGINT, signal.default_int_handler)
    os.mkfifo("endless.csv")
    was_raised, waits = threading.Event(), []

    def interrupt_the_reader():
        with open("endless.csv", "w"):  # This returns once the reader has the other end.
            was_raised.wait(0.3)  # Python misses a signal that comes just as it starts to wait for a lock.
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            waits.append(was_raised.wait(30))

    sender = threading.Thread(target=interrupt_the_reader)
    sender.start()
    with pytest.raises(KeyboardInterrupt):
        read("endless.csv")
    was_raised.set()
    sender.join()
    assert waits == [True]
    assert loadstone.read_instance("times.csv").num_jobs == 3


def test_an_exception_in_the_callback_ends_the_solve():
    with pytest.raises(ZeroDivisionError):
        loadstone.solve(TIMES, on_progress=lambda _: 1 / 0)


def test_the_papers_calls():
    instance = loadstone.generate("uniform", jobs=30, machines=4, seed=1, min=10)
    best = loadstone.solve(instance, gap=0)
    prediction = loadstone.corrupt_schedule(instance, best, false_negative_rate=0.1)
    errors = loadstone.measure_errors(instance, prediction, best, budget=3)
    assert (errors.missed, errors.false_negative_after_budget, errors.false_positive) == (3, 0, 0)
    assert (
        loadstone.guided_completion(instance, best.makespan, prediction=prediction, budget=3).makespan <= errors.bound
    )
    assert loadstone.bound(instance).lower_bound <= best.makespan
    assert "J1" in loadstone.check(instance, [-1, *best.assignment[1:]]).faults[0]


def test_plot_and_notebook_display():
    result = loadstone.solve(FRAME, prediction=[1, 1, 1])
    axes = result.plot()
    assert [label.get_text() for label in axes.get_yticklabels()] == ["big", "small"]
    assert {text.get_text() for text in axes.get_legend().get_texts()} == {"moved", "lower bound"}
    assert {"build", "test"} <= {text.get_text() for text in axes.texts}
    assert result._repr_html_().startswith("<iframe sandbox")
    assert "Makespan" in str(result)


@pytest.mark.parametrize("modules", ["loadstone, highspy", "ortools.sat.python.cp_model, loadstone"])
def test_it_imports_beside_other_solvers(modules):
    subprocess.run([sys.executable, "-c", f"import {modules}; loadstone.solve([[1]])"], check=True)


def test_only_the_entry_point_is_exported():
    symbols = subprocess.run(
        ["nm", "-D", "--defined-only", "-j", loadstone._core.__file__], capture_output=True, text=True, check=True
    )
    assert symbols.stdout.split() == ["PyInit__core"]


def test_a_result_of_format_1_still_opens(folder):
    stored = FIXTURES / "result-v1.json"
    assert (folder / "times.csv").read_text() == SMALL
    assert loadstone.check("times.csv", stored).makespan == json.loads(stored.read_text())["makespan"]
    assert loadstone.solve("times.csv", prediction=stored).prediction.kept == 3


def test_engines_and_faults_reach_the_outputs():
    result = loadstone.solve(FRAME)
    assert result.internal_fault is None
    assert "internal_fault" not in result.to_json()
    engine = loadstone.EngineReport("walk", 0.5, 40, 2, 1)
    faulty = dataclasses.replace(result, engines=[engine], internal_fault="a bound is too high")
    assert json.loads(faulty.to_json())["engines"] == [engine._asdict()]
    for text in (str(faulty), faulty.to_json(), faulty.to_html()):
        assert "a bound is too high" in text


def test_copies_keep_the_busy_times():
    instance = loadstone.Instance(FRAME, count={"small": 2}, busy={"big": 9, "small#2": 4})
    assert loadstone.solve(instance, count=3).instance.busy.tolist() == [9, 9, 9, 0, 4, 0]
    assert loadstone.Instance(instance, count=[2, 2], busy={"big#2": 1}).busy.tolist() == [9, 1, 0, 4]


def test_an_output_may_replace_the_prediction_but_not_the_pins(folder):
    loadstone.solve(FRAME, output="plan.csv")
    loadstone.solve(FRAME, prediction="plan.csv", output="plan.csv")
    with pytest.raises(ValueError, match="overwrite the pins"):
        loadstone.solve(FRAME, pin="plan.csv", output=folder / "plan.csv")
