"""One solver on one instance, in a process of its own, with the schedule rechecked."""

import json
import math
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.instances import PROGRAM, ROOT, Case, makespan


@dataclass(frozen=True)
class Run:
    makespan: float
    assignment: list[int]
    trace: list[tuple[float, float]]
    """The seconds and the makespan of each improvement."""
    bound: float = 0
    optimal: bool = False
    seconds: float = 0
    peak_bytes: int = 0

    def makespan_at(self, seconds: float) -> float:
        return min((value for when, value in self.trace if when <= seconds), default=math.inf)

    def seconds_to(self, target: float) -> float:
        # Traces hold about ten digits.
        return min((when for when, value in self.trace if value <= target * (1 + 1e-9)), default=math.inf)


def _run_loadstone(program: Path, case: Case, seconds: float, threads: int) -> dict[str, Any]:
    options = [f"--count={case.count}", f"--time-limit={seconds}", f"--threads={threads}", "--gap=0", "--json", "-v"]
    # A child of this process would start with its peak of memory, so GNU time stands between.
    command = ["time", "--format=%M", str(program), "solve", str(case.path), *options]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    result = json.loads(done.stdout)
    index = {machine["name"]: at for at, machine in enumerate(result["machines"])}
    log = [line.split() for line in done.stderr.splitlines() if " s  makespan " in line]
    return {
        "claimed": result["makespan"],
        "assignment": [index[name] for name in result["assignment"].values()],
        "trace": [(float(words[0]), float(words[3])) for words in log],
        "bound": result["lower_bound"],
        "optimal": result["status"] == "optimal",
        "seconds": result["seconds"],
        "peak_bytes": 1024 * int(done.stderr.split()[-1]),
    }


def run(solver: str, case: Case, seconds: float, threads: int, earlier: Path | None = None) -> Run:
    if solver in ("loadstone", "earlier"):
        outcome = _run_loadstone(earlier if earlier and solver == "earlier" else PROGRAM, case, seconds, threads)
    else:
        arguments = [str(value) for value in (solver, case.set, case.path.resolve(), case.count, seconds, threads)]
        command = [sys.executable, "-m", "bench.peers", *arguments]
        outcome = json.loads(
            subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout.splitlines()[-1]
        )
    rechecked = makespan(case.times(), outcome["assignment"])
    if not math.isclose(outcome.pop("claimed", rechecked), rechecked, rel_tol=1e-12):
        raise RuntimeError(f"{solver} misreports its makespan on {case.name}")
    return Run(rechecked, **outcome)
