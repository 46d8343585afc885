"""The benchmark sets, read without Loadstone's readers so that every schedule is rechecked independently."""

import csv
import io
import math
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import numpy.typing as npt

Times = npt.NDArray[np.float64]

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / "build" / "loadstone"
WORK = ROOT / "build" / "bench"
PUBLIC_SETS = ("rcmax", "rcmax-narrow", "pcmax", "hcsp", "real")
HUGE_KINDS = ("few", "one-a-machine", "long-tail", "with-medium")
SETS = (*PUBLIC_SETS, "huge-jobs")


@dataclass(frozen=True)
class Case:
    set: str
    name: str
    path: Path
    count: int = 1
    best_known: float | None = None
    claimed_optimal: bool = False
    published_seconds: float = math.inf
    """The least time in which a published method proved it, on its authors' machine. For pcmax only."""

    def times(self) -> Times:
        """Jobs by machines, copies side by side, with infinity where a job cannot run."""
        return np.repeat(read_times(self.path, self.set), self.count, axis=1)


def parse_wide(text: str) -> Times:
    rows = list(csv.reader(io.StringIO(text)))[1:]
    return np.array([[float(cell) if cell else math.inf for cell in row[1:]] for row in rows])


def read_times(path: Path, set_name: str) -> Times:
    text = path.read_text(encoding="utf-8")
    if set_name not in ("rcmax", "rcmax-narrow", "pcmax", "hcsp"):
        return parse_wide(text)
    header, _, body = text.partition("\n")
    if set_name == "pcmax":
        return np.array(body.split()[: int(header.split()[2])], dtype=float)[:, None]
    jobs, machines = (int(word) for word in header.split()[:2])
    numbers = np.array(body.split(), dtype=float)
    if set_name == "hcsp":
        return numbers.reshape(jobs, machines)
    pairs = numbers[1:].reshape(jobs, machines, 2)
    return np.take_along_axis(pairs[:, :, 1], np.argsort(pairs[:, :, 0], axis=1), axis=1)


def makespan(times: Times, assignment: Sequence[int]) -> float:
    """Raises ValueError unless every job is on a machine that can run it."""
    chosen = np.asarray(assignment)
    if chosen.shape != times.shape[:1] or chosen.min() < 0 or chosen.max() >= times.shape[1]:
        raise ValueError("the schedule does not place every job once")
    longest = max(math.fsum(times[chosen == machine, machine]) for machine in range(times.shape[1]))
    if math.isinf(longest):
        raise ValueError("the schedule uses a pair that cannot run")
    return longest


def generated_csv(family: str, jobs: int, machines: int, seed: int, *more: str) -> str:
    size = ["--jobs", str(jobs), "--machines", str(machines), "--seed", str(seed)]
    return subprocess.run(
        [PROGRAM, "generate", family, *size, *more], capture_output=True, text=True, check=True
    ).stdout


def huge_jobs_csv(kind: str, machines: int) -> str:
    """200 jobs in decimals, of which a few are huge."""
    random = np.random.default_rng([HUGE_KINDS.index(kind), machines])
    size = random.lognormal(0, {"long-tail": 2.3, "with-medium": 1.3}.get(kind, 1), 200)
    if kind == "with-medium":
        size[:4] = size.sum() / machines * random.uniform(0.4, 1.2, 4)
    elif kind != "long-tail":
        huge = machines // 2 + 1 if kind == "few" else machines + 2
        size[:huge] = random.uniform(50, 300, huge)
    times = size[:, None] * random.uniform(1, 3, machines) * random.lognormal(0, 0.25, (200, machines))
    header = ",".join(["job", *(f"M{machine + 1}" for machine in range(machines))])
    return "\n".join([header, *(f"J{job + 1}," + ",".join(f"{t:.3f}" for t in row) for job, row in enumerate(times))])


def own_case(set_name: str, name: str, text: str) -> Case:
    path = WORK / "instances" / f"{name}.csv"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return Case(set_name, name, path)


def public_case(set_name: str, folder: Path, row: dict[str, str]) -> Case:
    name, path = row["file"], folder / row["file"]
    if set_name != "pcmax":
        claimed = row.get("claimed_optimal") == "1"
        return Case(set_name, name, path, int(row.get("count", 1)), float(row["best_known"]), claimed)
    optimum = float(row["optimum"]) if row["optimum"] else None
    seconds = min(float(row[method] or math.inf) for method in ("cdsm_seconds", "ilp_seconds"))
    return Case(set_name, name, path, int(row["machines"]), optimum, optimum is not None, seconds)


def load_set(set_name: str, data: Path | None) -> list[Case]:
    if set_name == "huge-jobs":
        return [own_case(set_name, f"{kind}/{m}", huge_jobs_csv(kind, m)) for kind in HUGE_KINDS for m in (5, 10, 15)]
    if data is None:
        raise SystemExit(f"the set {set_name} needs --data DIR")
    with (data / set_name / "best_known.csv").open(encoding="utf-8") as file:
        return [public_case(set_name, data / set_name, row) for row in csv.DictReader(file)]
