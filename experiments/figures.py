"""Draws the figures, and writes the numbers behind them."""

import csv
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from experiments.measure import Measurement
from experiments.plan import AUTO, CLASSICAL, EDITING, GUIDED, LST, Method, Plan, Point, Setting

# Okabe-Ito colours; the markers and dashes tell the lines apart without them.
_STYLES = {
    GUIDED[0]: ("#56b4e9", "o-"),
    GUIDED[1]: ("#0072b2", "s-"),
    GUIDED[2]: ("#009e73", "^-"),
    EDITING[0]: ("#e69f00", "s:"),
    EDITING[1]: ("#d55e00", "^:"),
    LST: ("#000000", "--"),
    AUTO: ("#cc79a7", "D-"),
    CLASSICAL[0]: ("#e69f00", "v-"),
    CLASSICAL[1]: ("#d55e00", "P-"),
}

# The false-positive axis is linear up to 1, and logarithmic beyond.
_ERROR_TICKS = (0, 0.25, 0.5, 0.75, 1, 2, 5, 10)


class Mean(NamedTuple):
    """Over the seeds. `y` is makespan over the optimum, or seconds in a running-time figure."""

    figure: str
    setting: Setting
    method: Method
    rate: float
    x: float
    y: float
    standard_error: float
    capped_runs: int


def means_of(measurements: dict[Point, Measurement]) -> list[Mean]:
    groups = defaultdict(list)
    for point, measurement in measurements.items():
        groups[point.figure, point.setting, point.method, point.rate].append(measurement)
    means = []
    for (figure, setting, method, rate), runs in groups.items():
        is_timing = figure in ("machines", "jobs")
        x = getattr(setting, figure) if is_timing else float(np.mean([run.error for run in runs]))
        ys = np.array([run.seconds if is_timing else run.ratio for run in runs])
        error = float(ys.std(ddof=1) / np.sqrt(len(ys)))
        means.append(Mean(figure, setting, method, rate, x, float(ys.mean()), error, sum(run.capped for run in runs)))
    return means


def write_table(means: list[Mean], path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["figure", *Setting._fields, *Method._fields, *Mean._fields[3:]])
        writer.writerows(
            [mean.figure, *mean.setting, *mean.method, *(f"{value:.5g}" for value in mean[3:])] for mean in means
        )


def _draw_lines(ax: Axes, means: list[Mean]) -> None:
    for method, (colour, style) in _STYLES.items():
        if line := [mean for mean in means if mean.method == method]:
            x, y, error = np.array([(mean.x, mean.y, mean.standard_error) for mean in line]).T
            ax.plot(x, y, style, color=colour, label=method.label(), markersize=4, linewidth=1.3)
            ax.fill_between(x, y - error, y + error, color=colour, alpha=0.13, linewidth=0)
    ax.grid(alpha=0.25)


def draw_quality(plan: Plan, means: list[Mean], path: Path) -> None:
    figure = Figure(figsize=(10, 0.6 + 2.8 * len(plan.settings)), layout="constrained")
    axes = figure.subplots(len(plan.settings), 2, sharey="row", squeeze=False)
    for (left, right), setting in zip(axes, plan.settings, strict=True):
        for ax, name, symbol in ((left, "false_negative", "R^-"), (right, "false_positive", "R^+")):
            _draw_lines(ax, [mean for mean in means if (mean.figure, mean.setting) == (name, setting)])
            ax.set_title(f"{setting.machines} machines x {setting.jobs} jobs, {setting.family}", fontsize=10)
            ax.set_xlabel(f"{name.replace('_', '-')} error ${symbol}$ / OPT")
        left.set_ylabel("makespan / OPT")
        right.set_xscale("symlog", linthresh=1, linscale=2)
        right.set_xticks(_ERROR_TICKS, [f"{tick:g}" for tick in _ERROR_TICKS])
        right.set_xlim(-0.03, 10.5)
    figure.legend(*axes[0][1].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
    figure.savefig(path, dpi=90)


def draw_running_time(plan: Plan, means: list[Mean], path: Path) -> None:
    figure = Figure(figsize=(10, 4), layout="constrained")
    axes = figure.subplots(1, 2, sharey=True)
    for ax, name, label in zip(axes, ("machines", "jobs"), ("machines (10 jobs)", "jobs (5 machines)"), strict=True):
        shown = [mean for mean in means if mean.figure == name]
        _draw_lines(ax, shown)
        capped = [mean for mean in shown if mean.capped_runs]
        note = f"some runs capped at {plan.cap_seconds:g} s: the true mean is higher"
        ax.scatter(
            [m.x for m in capped], [m.y for m in capped], s=150, facecolors="none", edgecolors="black", label=note
        )
        ax.set(xlabel=label, xticks=sorted({mean.x for mean in shown}), yscale="log")
    axes[0].set_ylabel("seconds, one thread")
    figure.legend(*axes[1].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
    figure.savefig(path, dpi=90)
