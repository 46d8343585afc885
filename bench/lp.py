"""The cold LP and the paper's search, beside HiGHS through SciPy."""

import json
import statistics
import subprocess
import time

import numpy as np
from scipy import optimize, sparse

from bench.instances import PROGRAM, Times, generated_csv, parse_wide

FAMILIES = ("uniform", "job-correlated", "machine-correlated")
SEEDS = (1,)


def highs(times: Times, method: str, seconds: float = 600) -> tuple[float, float]:
    """The LP's value and the seconds that HiGHS took, without building the model."""
    jobs, machines = times.shape
    job, machine = np.divmod(np.arange(times.size), machines)
    pair = np.arange(times.size)
    loads = sparse.hstack([sparse.csr_array((times.ravel(), (machine, pair))), -np.ones((machines, 1))]).tocsc()
    once = sparse.csc_array((np.ones(times.size), (job, pair)), shape=(jobs, times.size + 1))
    cost = np.append(np.zeros(times.size), 1)
    start = time.perf_counter()
    result = optimize.linprog(
        cost, loads, np.zeros(machines), once, np.ones(jobs), method=method, options={"time_limit": seconds}
    )
    return result.fun, time.perf_counter() - start


def loadstone(table: str, *arguments: str) -> dict[str, float]:
    done = subprocess.run([PROGRAM, *arguments, "-", "--json"], input=table, capture_output=True, text=True, check=True)
    return dict(json.loads(done.stdout))


def cold_lps() -> None:
    print("| Family | Size | Loadstone, ms | HiGHS, better method, ms | Ratio |\n|---|---|---|---|---|")
    ratios = []
    for family in FAMILIES:
        for jobs, machines in ((1000, 50), (3000, 100)):
            ours, theirs = [], []
            for seed in SEEDS:
                table = generated_csv(family, jobs, machines, seed)
                bound = loadstone(table, "bound")
                value, interior_point = highs(parse_wide(table), "highs-ipm")
                _, simplex = highs(parse_wide(table), "highs-ds", seconds=interior_point)
                if abs(value - bound["lp"]) > 1e-6 * value:
                    raise RuntimeError(f"the values differ: {value} and {bound}")
                ours.append(bound["lp_seconds"])
                theirs.append(min(interior_point, simplex))
            mine, peer = statistics.geometric_mean(ours), statistics.geometric_mean(theirs)
            ratios.append(peer / mine)
            print(f"| {family} | {jobs} x {machines} | {1e3 * mine:.1f} | {1e3 * peer:.0f} | {ratios[-1]:.0f} |")
    print(f"\nGeometric mean: {statistics.geometric_mean(ratios):.0f} times faster\n")


def guided_search() -> None:
    for seed in range(5):
        table = generated_csv("uniform", 100, 10, seed)
        one_lp = statistics.median(highs(parse_wide(table), "highs")[1] for _ in range(30))
        seconds = loadstone(table, "solve", "--algorithm", "guided", "--budget", "2")["seconds"]
        print(f"guided, K = 2, 100 x 10, seed {seed}: {seconds:.2f} s, the time of {seconds / one_lp:.0f} HiGHS LPs")


if __name__ == "__main__":
    cold_lps()
    guided_search()
