"""An exact checker of certificates in the format loadstone-proof/1, which uses nothing of Loadstone's.

It has no work limit, and can take minutes where hundreds of prices are almost proportional to times of many digits. For
pins to a machine, add their times to its busy time and leave those jobs out. For a pin to a type, leave the job out of
the other machines.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import lcm

import numpy as np

Time = float | str


def best_price(jobs: list[tuple[int, int]], room: int) -> Iterator[int]:
    """Yields ever closer upper bounds on the price of (time, price) pairs within `room`. The last is exact."""
    jobs = sorted((job for job in jobs if job[0] <= room and job[1]), key=lambda job: Fraction(*job))
    used = best = cut = 0
    while cut < len(jobs) and used + jobs[cut][0] <= room:
        used, best, cut = used + jobs[cut][0], best + jobs[cut][1], cut + 1
    rate = Fraction(jobs[cut][1], jobs[cut][0]) if cut < len(jobs) else Fraction()
    yield (top := best + int(rate * (room - used)))
    # Adding a job to that fill, or taking one out, loses at least |price - rate x time| of the upper bound.
    flips = [(int(abs(p - rate * t)), *((-t, -p) if at < cut else (t, p))) for at, (t, p) in enumerate(jobs)]
    fill = best
    for slack in (top >> 12, top >> 20, top >> 24, top >> 28, top >> 32, 0):
        # Two lists of changes, which meet in the middle. A row is a loss, a time and a price.
        lists = [np.zeros((1, 3), dtype=np.int64 if room < 2**61 else object)] * 2
        for flip in sorted(flips, key=lambda flip: flip[0]):
            one, other = sorted((rows[rows[:, 0] < max(top - best - slack - flip[0], 0)] for rows in lists), key=len)
            if not len(one):
                break
            one = np.concatenate([one, one + np.array(flip, dtype=one.dtype)])
            one = one[np.argsort(one[:, 1], kind="stable")]
            one = one[np.append(True, one[1:, 2] > np.maximum.accumulate(one[:-1, 2])) & (one[:, 1] <= room)]
            match = np.searchsorted(other[:, 1], room - used - one[:, 1], side="right") - 1
            best = fill + int((one[:, 2] + other[match, 2])[match >= 0].max(initial=best - fill))
            lists = [one, other]
        yield min(top, best + slack)


def holds(machines: Sequence[tuple[int, Time, Mapping[str, Time]]], bound: Time, prices: Mapping[str, int]) -> bool:
    """`machines` has a (copies, busy time, {job: time}) for each kind of machine. Times may be text."""
    searches, total = [], sum(prices.values())
    assert all(isinstance(price, int) and price >= 0 for price in prices.values())
    assert total < 2**53
    assert set(prices) <= {job for _, _, times in machines for job in times}
    for copies, busy, times in machines:
        room = Fraction(str(bound)) - Fraction(str(busy))
        if room <= 0:
            return True
        jobs = [(Fraction(str(time)), prices.get(job, 0)) for job, time in times.items()]
        scale = lcm(room.denominator, *(time.denominator for time, _ in jobs))
        search = best_price([(int(time * scale), price) for time, price in jobs], int(room * scale) - 1)
        searches.append(map(copies.__mul__, search))
    return any(sum(bounds) < total for bounds in zip(*searches, strict=True))


if __name__ == "__main__":
    runners = [(2, 0, {"api": 4, "db": 4, "ui": 4, "lint": 2})]
    for claim in (8, 8.001):
        print(f"No schedule ends before {claim}:", holds(runners, claim, {"api": 1, "db": 1, "ui": 1}))
