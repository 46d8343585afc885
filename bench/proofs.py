"""A certificate for each instance, put to the command's checker and to examples/proof_checker.py."""

import json
import math
import multiprocessing
import runpy
import subprocess
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.instances import PROGRAM, ROOT, WORK, Case, read_times
from bench.report import SAME

# The example checker has no limit of its own.
PYTHON_SECONDS = 300


@dataclass(frozen=True)
class Trial:
    proved: bool
    reaches_optimum: bool
    status: str
    seconds: float
    python_status: str
    python_seconds: float
    raised_status: str


def _python_holds(case: Case, jobs: list[str], proof: dict[str, Any]) -> bool:
    machines = [
        (case.count, 0, {job: value for job, value in zip(jobs, column, strict=True) if math.isfinite(value)})
        for column in read_times(case.path, case.set).T.tolist()
    ]
    holds = runpy.run_path(str(ROOT / "examples/proof_checker.py"))["holds"]
    return bool(holds(machines, proof["bound"], proof["prices"]))


def _python_status(case: Case, jobs: list[str], proof: dict[str, Any]) -> str:
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([__name__])  # Importing it takes longer than most checks.
    with context.Pool(1) as pool:
        try:
            holds = pool.apply_async(_python_holds, (case, jobs, proof)).get(PYTHON_SECONDS)
        except (multiprocessing.TimeoutError, MemoryError):
            return "too_costly"
    return "holds" if holds else "does_not_hold"


def _command_status(case: Case, path: Path) -> str:
    options = [f"--count={case.count}", f"--proof={path}", "--json"]
    done = subprocess.run([PROGRAM, "check", case.path, *options], stdout=subprocess.PIPE, text=True, check=False)
    status = str(json.loads(done.stdout)["proof"]["status"]) if done.stdout else "failed"
    if done.returncode != (0 if status == "holds" else 1):
        raise RuntimeError(f"{path}: check ended with status {done.returncode}")
    return status


def trial(case: Case, seconds: float, threads: int, folder: Path = WORK / "proofs") -> Trial:
    path = folder / case.set / f"{case.name}.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    options = [f"--count={case.count}", f"--time-limit={seconds}", f"--threads={threads}", "--gap=0", "--json"]
    command: list[str | Path] = [PROGRAM, "solve", case.path, *options, f"--proof={path}"]
    result = json.loads(subprocess.run(command, capture_output=True, text=True, check=True).stdout)
    proof = json.loads(path.read_text(encoding="utf-8"))

    started = time.perf_counter()
    status = _command_status(case, path)
    between = time.perf_counter()
    python_status = _python_status(case, list(result["assignment"]), proof)
    ended = time.perf_counter()

    raised = path.with_suffix(".raised.json")
    known = min(result["makespan"], (case.best_known or math.inf) * (1 + SAME))
    raised.write_text(json.dumps(proof | {"bound": known * (1 + 1e-12)}), encoding="utf-8")
    proved = result["status"] == "optimal"
    reaches = proved and status == "holds" and proof["bound"] >= result["makespan"] * (1 - SAME)
    return Trial(
        proved, reaches, status, between - started, python_status, ended - between, _command_status(case, raised)
    )


def table(trials: dict[Case, Trial]) -> str:
    sets = defaultdict(list)
    for case, one in trials.items():
        sets[case.set].append(one)
    lines = [
        "| Set | Instances | Hold | Slowest, s | Hold in Python | Slowest, s | Refuted when raised | Proved | "
        "By the certificate alone |",
        "|---" * 9 + "|",
    ]
    for name, rows in [*sets.items(), ("all", list(trials.values()))]:
        proved, reached = sum(row.proved for row in rows), sum(row.reaches_optimum for row in rows)
        cells = [
            name,
            len(rows),
            sum(row.status == "holds" for row in rows),
            f"{max(row.seconds for row in rows):.2f}",
            sum(row.python_status == "holds" for row in rows),
            f"{max(row.python_seconds for row in rows):.2f}",
            sum(row.raised_status == "does_not_hold" for row in rows),
            proved,
            f"{reached} ({reached / proved:.0%})" if proved else "",
        ]
        lines.append("| " + " | ".join(map(str, cells)) + " |")
    return "\n".join(lines)


def failures(trials: dict[Case, Trial]) -> list[str]:
    return [
        f"- {case.set}/{case.name}: command {one.status}, Python {one.python_status}, raised {one.raised_status}"
        for case, one in trials.items()
        if (one.status, one.python_status, one.raised_status) != ("holds", "holds", "does_not_hold")
    ]
