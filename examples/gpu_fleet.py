"""A mixed GPU fleet, replanned every day: jobs come and go, times drift, and on Thursday a GPU fails."""

import numpy as np

import loadstone

random = np.random.default_rng(1)


def new_job() -> list[float]:
    """Hours on an a100, a v100 and a t4. The largest jobs do not fit in a t4's memory."""
    hours = random.lognormal(0, 0.8)
    return [hours, hours * random.uniform(1.5, 2.5), hours * random.uniform(2, 7) if hours < 2 else np.inf]


queue = {f"job-{number}": new_job() for number in range(200)}
fleet = {"a100": 4, "v100": 6, "t4": 8}
plan: dict[str, str] = {}
for day in ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday"):
    if day == "Thursday":
        fleet["v100"] -= 1
    today = loadstone.Instance(list(queue.values()), jobs=queue, machines=fleet, count=fleet)
    # Stale entries would only be warned of and ignored; dropping them keeps the output quiet.
    still_valid = {job: gpu for job, gpu in plan.items() if job in queue and gpu in today.machines}
    result = loadstone.solve(today, prediction=still_valid, gap=0.01, max_moves=20)
    moved = result.prediction.moved if result.prediction else 0
    print(f"{day:<10} done in {result.makespan:5.2f} h, within {result.gap:.2%} of the best; {moved} jobs moved")

    plan = {job: today.machines[gpu] for job, gpu in zip(today.jobs, result.assignment, strict=True)}
    queue = {job: [time * random.uniform(0.98, 1.02) for time in hours] for job, hours in list(queue.items())[10:]}
    queue |= {f"{day.lower()}-{number}": new_job() for number in range(10)}
