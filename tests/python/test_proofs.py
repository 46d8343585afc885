"""Certificates through the command and the package, and the example checker against the one in C++."""

import dataclasses
import json
import pickle
import random
import runpy

import numpy as np
import pytest
from conftest import FIXTURES, ROOT, command, solved

import loadstone
from bench import proofs
from bench.instances import Case

STORED = FIXTURES / "proof-v1.json"


def claim(bound, **prices):
    return {"format": "loadstone-proof/1", "bound": bound, "prices": prices}


def test_the_stored_certificate_holds_and_a_raised_one_does_not(folder):
    assert "holds: no schedule ends before 7." in command("check", "times.csv", "--proof", STORED).stdout
    both = json.loads(command("check", "times.csv", FIXTURES / "schedule-v1.csv", "--proof", STORED, "--json").stdout)
    assert (both["valid"], both["makespan"], both["certified_bound"]) == (True, 7, 7)
    (folder / "raised.json").write_text(json.dumps(claim(7.000000000000001, build=1)))
    raised = json.loads(command("check", "times.csv", "--proof", "raised.json", "--json", status=1).stdout)
    assert (raised["valid"], raised["certified_bound"], raised["proof"]["status"]) == (False, None, "does_not_hold")
    assert "SCHEDULE or --proof" in command("check", "times.csv", status=2).stderr
    assert "loadstone-proof/1" in command("check", "times.csv", "--proof", FIXTURES / "result-v1.json", status=2).stderr


def test_pins_bind_the_schedule_and_help_the_certificate(folder):
    (folder / "pins.csv").write_text("job,machine\nbuild,small\n")
    (folder / "p.json").write_text(json.dumps(claim(12)))
    command("check", "times.csv", "--proof", "p.json", status=1)
    assert "that keeps the pins" in command("check", "times.csv", "--proof", "p.json", "--pin", "pins.csv").stdout
    plan = FIXTURES / "schedule-v1.csv"
    assert "is pinned to 'small'" in command("check", "times.csv", plan, "--pin", "pins.csv", status=1).stdout
    assert not loadstone.check("times.csv", plan, pins={"build": "small"})
    assert loadstone.check_proof("times.csv", claim(12, build=1), pin={"build": "small"}, count=2)


@pytest.mark.parametrize("name", ["times.csv", "pins.csv", "old.csv", "./out.json", "absent/p.json", ".", "-", ""])
def test_a_certificate_overwrites_no_other_file_of_the_solve(folder, name):
    for plan in ("pins.csv", "old.csv"):
        (folder / plan).write_text("job,machine\nbuild,big\n")
    files = ["--pin", "pins.csv", "--prediction", "old.csv", "-o", "out.json"]
    command("solve", "times.csv", *files, "--proof", name, status=2)
    with pytest.raises(ValueError, match=r"overwrite|folder|name of a file"):
        loadstone.solve("times.csv", pin="pins.csv", prediction="old.csv", output="out.json", proof=name)


def test_a_result_shows_both_bounds(folder):
    plain = loadstone.solve("times.csv")
    assert (plain.proof, plain.certified_bound) == (None, None)
    assert "certified_bound" not in plain.to_json()
    result = pickle.loads(pickle.dumps(dataclasses.replace(plain, proof=loadstone.Proof(6.5, np.array([1, 0, 0])))))
    assert json.loads(result.to_json())["certified_bound"] == result.certified_bound == 6.5
    assert "Certified    6.5\n" in str(result)
    assert "needed branching" in str(result)
    assert "needed branching" in result.to_html()
    result.write_proof("p.json")
    assert json.loads((folder / "p.json").read_text()) == claim(6.5, build=1)
    assert loadstone.check("times.csv", result, proof=result)
    assert loadstone.check("times.csv", None, proof="p.json")
    assert "does not hold" in loadstone.check("times.csv", result, proof=claim(8, build=1)).faults[0]
    with pytest.raises(ValueError, match="whole numbers"):
        loadstone.check_proof("times.csv", loadstone.Proof(7, np.array([0.5, 0, 0])))


def test_the_two_checkers_agree_round_the_largest_bound():
    holds = runpy.run_path(str(ROOT / "examples/proof_checker.py"))["holds"]
    for seed in range(40):
        draw = random.Random(seed)
        jobs, types, copies = draw.randint(1, 18), draw.randint(1, 3), draw.randint(1, 3)
        longest, scale = draw.choice([9, 1000, 10**7]), draw.choice([1, 100, 7])
        times = [[draw.randint(0, longest) / scale for _ in range(types)] for _ in range(jobs)]
        noise = draw.choice([0, 3, 10**9])
        prices = {f"J{job + 1}": round(min(row) * scale) + draw.randint(0, noise) for job, row in enumerate(times)}
        machines = [(copies, 0, dict(zip(prices, column, strict=True))) for column in zip(*times, strict=True)]
        low, high = 0, 25 * longest
        while high - low > 1:
            middle = (low + high) // 2
            expected = holds(machines, middle / scale, prices)
            verdict = loadstone.check_proof(times, claim(middle / scale, **prices), count=copies)
            assert verdict.status == ("holds" if expected else "does_not_hold"), (seed, middle)
            low, high = (middle, high) if expected else (low, middle)


def test_solving_makes_a_certificate_that_both_checkers_accept(folder):
    assert solved("times.csv", "--proof", "p.json")["certified_bound"] == 7
    assert loadstone.solve("times.csv", proof="q.json").certified_bound == 7
    assert loadstone.check_proof("times.csv", "p.json")
    assert loadstone.check_proof("times.csv", "q.json")
    case = Case("own", "small", folder / "times.csv")
    trials = {case: proofs.trial(case, 60, 1, folder)}
    assert proofs.failures(trials) == []
    assert "1 (100%)" in proofs.table(trials)
