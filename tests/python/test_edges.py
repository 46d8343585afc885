"""Corners of the command, where options meet."""

import json
import random
import subprocess
from decimal import Decimal

import pytest
from conftest import PROGRAM, command, solved

GROUPED = "job,a,b,g\nj1,4,5,x\nj2,4,5,x\nj3,1,9,y\n"


def test_shares_may_be_percentages(folder):
    command("solve", "times.csv", "--gap", "0.5%", "-o", "plan.csv")
    result = json.loads(command("replan", "times.csv", "plan.csv", "--slack", "2%", "--json").stdout)
    assert result["replan"]["slack"] == 0.02
    assert "from 0 to 1" in command("solve", "times.csv", "--gap", "150%", status=2).stderr


def test_check_takes_the_deadline_of_the_solve(folder):
    result = solved("times.csv", "--deadline", 7, "-o", "plan.csv")
    verdict = json.loads(command("check", "times.csv", "plan.csv", "--deadline", 7, "--json").stdout)
    assert verdict["makespan"] == result["makespan"]
    (folder / "one.csv").write_text("job,time\na,5\nb,5\nc,4\n")
    command("solve", "one.csv", "--deadline", 5, "-o", "three.csv")
    assert "3 machines" in command("check", "one.csv", "three.csv", "--deadline", 5).stdout
    assert "past the deadline of 4" in command("check", "one.csv", "three.csv", "--deadline", 4, status=1).stdout


def test_help_to_a_full_disk_fails():
    with open("/dev/full", "w") as full:
        assert subprocess.run([PROGRAM, "--help"], stdout=full, stderr=subprocess.DEVNULL).returncode == 3


def test_a_group_that_the_prediction_splits_counts_as_a_move(folder):
    (folder / "g.csv").write_text(GROUPED)
    (folder / "p.csv").write_text("job,machine\nj1,a\nj2,b\nj3,b\n")
    arguments = ("g.csv", "--group-by", "g", "--prediction", "p.csv", "--max-moves")
    assert "'x'" in command("solve", *arguments, 0, status=2).stderr
    assert solved(*arguments, 1)["assignment"] == {"j1": "a", "j2": "a", "j3": "b"}


def test_a_certificate_for_groups_ends_under_the_papers_algorithms(hard):
    command("solve", hard, "--group-by", "file", "--algorithm", "lst", "--proof", "proof.json")
    command("check", hard, "--proof", "proof.json")


@pytest.mark.parametrize("machines", [1, 2, 50])
def test_rounding_hides_no_optimum(folder, machines):
    rng = random.Random(machines)
    times = [Decimal(rng.randrange(10**13)) / 10**13 for _ in range(30)]
    rows = "".join(f"j{at},{time}\n" for at, time in enumerate(times if machines != 2 else times[:1] * 30))
    (folder / "fine.csv").write_text("job,time\n" + rows)
    result = solved("fine.csv", "--count", machines)
    assert (result["status"], result["gap"]) == ("optimal", 0)
