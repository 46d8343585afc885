"""A result as a Gantt chart."""

import math
from typing import NamedTuple

import numpy as np

from loadstone._arrays import Floats, Indexes
from loadstone._instance import Instance

try:
    from matplotlib import pyplot as plt
    from matplotlib.axes import Axes
    from matplotlib.collections import PolyCollection
except ImportError as error:
    raise ImportError("plotting needs matplotlib: pip install 'loadstone[plot]'") from error

# From the Okabe-Ito palette, as in the report.
_JOB, _MOVED, _BUSY, _SETUP = "#0072b2", "#e69f00", "#b8bec7", "#b3d5e8"
_MOST_LABELS = 40
_LETTERS_ACROSS = 100


class Chart(NamedTuple):
    """What the chart shows of a result."""

    instance: Instance
    assignment: Indexes
    start: Floats
    end: Floats
    moved_jobs: list[int]
    loads: Floats
    makespan: float
    lower_bound: float
    gap: float


def draw_gantt(chart: Chart, setups: list[tuple[int, float, float]], ax: Axes | None) -> Axes:
    """Each of `setups` is a machine, a start and an end."""
    instance, start, end = chart.instance, chart.start, chart.end
    rows = np.arange(instance.num_machines)
    if ax is None:
        _, ax = plt.subplots(figsize=(9, min(1.6 + 0.3 * len(rows), 10)), layout="constrained")
    moved = np.zeros(instance.num_jobs, dtype=bool)
    moved[chart.moved_jobs] = True

    ax.barh(rows, chart.loads, height=0.7, color=_JOB)
    ax.barh(rows, instance.busy, height=0.7, color=_BUSY, label="busy" if instance.busy.any() else None)
    # Jobs too narrow to see merge into the bar beneath them.
    visible = end - start > chart.makespan / 300
    for jobs, colour, half in ((visible & ~moved, _JOB, 0.35), (moved, _MOVED, 0.45)):
        x = np.stack([start, end, end, start], axis=1)[jobs]
        y = chart.assignment[jobs, None] + np.array([-half, -half, half, half])
        label = "moved" if colour == _MOVED and jobs.any() else None
        corners = list(np.stack([x, y], axis=2))
        ax.add_collection(
            PolyCollection(corners, facecolors=colour, edgecolors="white", linewidths=0.5 * visible[jobs], label=label)
        )
    if setups:
        boxes = [[(a, y - 0.35), (b, y - 0.35), (b, y + 0.35), (a, y + 0.35)] for y, a, b in setups]
        ax.add_collection(PolyCollection(boxes, facecolors=_SETUP, linewidths=0, label="setup"))
    for job in np.flatnonzero(visible).tolist() if len(rows) <= _MOST_LABELS else []:
        name = instance._core.job_name(job)
        if end[job] - start[job] > (len(name) + 1) * chart.makespan / _LETTERS_ACROSS:
            middle, ink = (start[job] + end[job]) / 2, "black" if moved[job] else "white"
            ax.text(middle, chart.assignment[job], name, color=ink, size=8, ha="center", va="center", parse_math=False)
    ax.axvline(chart.lower_bound, color="black", linestyle="--", label="lower bound")

    step = math.ceil(len(rows) / _MOST_LABELS)
    ax.set_yticks(rows[::step], instance.machines[::step], parse_math=False)
    ax.set(xlabel="time", ylim=(len(rows) - 0.4, -0.6))
    caveat = ", on estimated times" if instance.has_estimates else ""
    ax.set_title(f"Makespan {chart.makespan:.9g}, gap {chart.gap:.2%}{caveat}", loc="left")
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=4, frameon=False, borderaxespad=0)
    return ax
