import os
import signal
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest
from distributed import Client, LocalCluster

import loadstone

INSTANCES = [loadstone.generate("uniform", jobs=200, machines=20, seed=seed, max=10**6) for seed in range(16)]
REPEATABLE = {"work_limit": 20_000_000, "gap": 0}


def schedules(results):
    return [result.assignment.tolist() for result in results]


def test_a_lone_instance_and_a_shared_output_are_refused(folder):
    with pytest.raises(ValueError, match="list of instances"):
        loadstone.solve_many("times.csv")
    with pytest.raises(ValueError, match="0 and 1 would both write"):
        loadstone.solve_many(["times.csv", [[1]]], output="plan.csv")
    assert not (folder / "plan.csv").exists()


def test_a_bad_output_fails_alone():
    bad, good = loadstone.solve_many([{"times": [[1]], "output": 7}, [[2]]])
    assert isinstance(bad, Exception)
    assert good.makespan == 2


def test_results_keep_their_order_and_a_bad_instance_fails_alone(folder, capsys):
    items = [[[3]], [[-1]], "times.csv", "nothing.csv", {"times": [[2], [2]], "count": 2}]
    with ProcessPoolExecutor(2, mp_context=get_context("spawn")) as processes:
        for executor in (None, processes):
            results = loadstone.solve_many(items, executor=executor, progress=True)
            assert [getattr(result, "makespan", type(result)) for result in results] == [
                3,
                ValueError,
                7,
                ValueError,
                2,
            ]
            assert "5/5" in capsys.readouterr().err


def test_a_wrong_keyword_fails_at_once():
    with pytest.raises(TypeError, match="timelimit"):
        loadstone.solve_many([[[1]]], timelimit=1)


def test_leaving_early_stops_the_solves_that_are_running(hard):
    def leave(index, result):
        raise KeyboardInterrupt

    endless = {"times": hard, "algorithm": "mordechai"}
    with pytest.raises(KeyboardInterrupt):
        loadstone.solve_many([[[1]], endless, endless, endless], on_result=leave)


def test_a_dask_cluster_survives_a_killed_worker():
    local = schedules(loadstone.solve_many(INSTANCES, **REPEATABLE))
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, processes=True, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        victims = list(client.run(os.getpid).values())[:1]

        def kill_one(index, result):
            while victims:
                os.kill(victims.pop(), signal.SIGKILL)

        results = loadstone.solve_many(INSTANCES, executor=client.get_executor(), on_result=kill_one, **REPEATABLE)
        assert not victims
        assert schedules(results) == local
        assert schedules(loadstone.solve_many(INSTANCES[:2], executor=client, **REPEATABLE)) == local[:2]
        assert (
            schedules(loadstone.solve_many(INSTANCES[:2], executor=cluster.scheduler_address, **REPEATABLE))
            == local[:2]
        )


def test_files_are_read_and_written_where_the_caller_is(folder):
    (folder / "elsewhere").mkdir()
    (folder / "pins.csv").write_text("job,machine\nbuild,small\n")
    (folder / "guess.csv").write_text("job,machine\nlint,big\n")
    task = {"times": "times.csv", "pin": "pins.csv", "prediction": "guess.csv", "output": "plan.csv", "proof": "p.json"}
    with ProcessPoolExecutor(1, get_context("spawn"), os.chdir, (folder / "elsewhere",)) as worker:
        good, bad = loadstone.solve_many([task, task | {"output": "pins.csv", "proof": None}], executor=worker)
    assert (good.makespan, good.prediction.kept) == (12, 1)
    assert (folder / "plan.csv").read_text() == good.to_csv()
    assert loadstone.check_proof("times.csv", "p.json", pin="pins.csv")
    assert not list((folder / "elsewhere").iterdir())
    assert "overwrite the pins" in str(bad)
