"""Loadstone beside CP-SAT, HiGHS and the greedy rule, on the same instances, threads and clock."""

import argparse
import dataclasses
import json
import random
from pathlib import Path

from tqdm import tqdm

from bench import proofs, records, report
from bench.instances import PUBLIC_SETS, SETS, WORK, Case, load_set
from bench.peers import PEERS
from bench.runs import Run, run


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument(
        "--data", type=Path, help="folder with a folder for each public set; without it, huge-jobs only"
    )
    parser.add_argument("--sets", nargs="+", choices=SETS)
    parser.add_argument("--quick", action="store_true", help="two instances a set, one second each")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--sample", type=int, default=4, help="instances of each set that the peers run on")
    parser.add_argument("--sample-only", action="store_true", help="run Loadstone too on the sample alone")
    parser.add_argument("--peers-on", nargs="*", choices=SETS, default=SETS, help="the sets that the peers run on")
    parser.add_argument(
        "--reuse",
        nargs="*",
        default=[],
        choices=["loadstone", "earlier", *PEERS],
        help="keep these solvers' saved runs",
    )
    parser.add_argument("--earlier", type=Path, metavar="PROGRAM", help="another build, to run in turns with this one")
    parser.add_argument("--keep-records", action="store_true", help="store schedules that beat a published value")
    parser.add_argument("--proofs", action="store_true", help="make and check certificates, in place of the comparison")
    return parser.parse_args()


def saved_run(solver: str, case: Case, seconds: float, arguments: argparse.Namespace) -> Run:
    path = WORK / "runs" / f"{seconds:g}s-{arguments.threads}t" / solver / case.set / f"{case.name}.json"
    if not (solver in arguments.reuse and path.exists()):
        path.parent.mkdir(parents=True, exist_ok=True)
        done = run(solver, case, seconds, arguments.threads, arguments.earlier)
        path.write_text(json.dumps(dataclasses.asdict(done)), encoding="utf-8")
    return Run(**json.loads(path.read_text(encoding="utf-8")))


def sample_of(cases: list[Case], size: int) -> list[Case]:
    return random.Random(0).sample(cases, min(len(cases), size))


def check_proofs(cases: list[Case], seconds: float, threads: int) -> None:
    trials = {case: proofs.trial(case, seconds, threads) for case in tqdm(cases, disable=None)}
    print(proofs.table(trials))
    if failures := proofs.failures(trials):
        raise SystemExit("\n".join(failures))


def main() -> None:
    arguments = parse_arguments()
    seconds = 1 if arguments.quick else arguments.seconds
    work: list[tuple[Case, str]] = []
    for name in arguments.sets or [name for name in SETS if arguments.data or name not in PUBLIC_SETS]:
        cases = load_set(name, arguments.data)
        sample = sample_of(cases, 2 if arguments.quick else arguments.sample)
        builds = ["loadstone", "earlier"] if arguments.earlier else ["loadstone"]
        chosen = sample if arguments.quick or arguments.sample_only else cases
        work += [(case, build) for case in chosen for build in builds]
        work += [(case, peer) for case in sample for peer in PEERS if name in arguments.peers_on]
    if arguments.proofs:
        check_proofs([case for case, solver in work if solver == "loadstone"], seconds, arguments.threads)
        return
    results: report.Runs = {}
    for case, solver in tqdm(work, disable=None):
        results.setdefault(case, {})[solver] = saved_run(solver, case, seconds, arguments)

    report.check_bounds(results)
    tables = [report.quality_table(results), report.proved_table(results, seconds), report.earlier_table(results)]
    print(*tables, report.losses(results), report.peer_table(results), sep="\n\n")
    report.draw_quality_against_time(results, seconds, WORK / "quality-against-time.png")
    if arguments.keep_records:
        records.keep({case: runs["loadstone"].assignment for case, runs in results.items()})


if __name__ == "__main__":
    main()
