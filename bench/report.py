"""The benchmark's tables and its picture."""

import statistics
from collections import defaultdict
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from bench.instances import Case
from bench.runs import Run

Runs = dict[Case, dict[str, Run]]

# Published values are rounded to about this.
SAME = 1e-9
_PUBLISHED_PROOFS = ("rcmax", "rcmax-narrow", "pcmax")
_COLOURS = {"loadstone": "#0072b2", "cp-sat": "#d55e00", "highs": "#009e73", "greedy": "#888888"}


def group_of(case: Case) -> str:
    return (
        f"{case.set}/{case.name.split('/')[0]}" if "/" in case.name else case.set if case.set != "real" else case.name
    )


def reference(case: Case, runs: dict[str, Run]) -> float:
    """The published value, or without one Loadstone's lower bound."""
    return case.best_known or runs["loadstone"].bound


def check_bounds(results: Runs) -> None:
    for case, runs in results.items():
        known = min([run.makespan for run in runs.values()] + ([case.best_known] if case.best_known else []))
        if runs["loadstone"].bound > known * (1 + SAME):
            raise RuntimeError(f"{case.name}: the bound {runs['loadstone'].bound} exceeds a known schedule, {known}")


def quality_table(results: Runs) -> str:
    groups = defaultdict(list)
    for case, runs in results.items():
        for group in {group_of(case), f"{case.set}, all" if case.set in _PUBLISHED_PROOFS else group_of(case)}:
            groups[group].append((reference(case, runs), runs["loadstone"]))
    lines = [
        "| Set | Instances | Better | Equal | Worse | Mean excess | At 2 s | At 5 s | Optimal | Largest gap |",
        "|---" * 10 + "|",
    ]
    for group, rows in sorted(groups.items()):
        excess = [run.makespan / known - 1 for known, run in rows]
        early = [statistics.mean(run.makespan_at(when) / known - 1 for known, run in rows) for when in (2, 5)]
        signs = [sum(e < -SAME for e in excess), sum(abs(e) <= SAME for e in excess), sum(e > SAME for e in excess)]
        means = [f"{mean:+.4%}" for mean in (statistics.mean(excess), *early)]
        gap = max(1 - run.bound / run.makespan for _, run in rows)
        cells = [group, len(rows), *signs, *means, sum(run.optimal for _, run in rows), f"{gap:.4%}"]
        lines.append("| " + " | ".join(map(str, cells)) + " |")
    return "\n".join(lines)


def proved_table(results: Runs, seconds: float) -> str:
    lines = []
    for name in _PUBLISHED_PROOFS:
        cases = [case for case in results if case.set == name]
        if not cases:
            continue
        if name == "pcmax":
            counts = [f"{sum(case.published_seconds <= most for case in cases)} in {most} s" for most in (2, 10, 500)]
            published = f"{', '.join(counts)} (CDSM or an ILP on Gurobi)"
        else:
            published = f"{sum(case.claimed_optimal for case in cases)} (CPLEX in 2 h, or Gurobi or LR in 300 s)"
        proved = sum(results[case]["loadstone"].optimal for case in cases)
        lines.append(f"| {name} | {len(cases)} | {proved} | {published} |")
    header = [f"| Set | Instances | Proved here in {seconds:g} s | Published, from other machines |", "|---" * 4 + "|"]
    return "\n".join(header + lines) if lines else ""


def earlier_table(results: Runs) -> str:
    """Ratios are this build's over the earlier one's, as geometric means. Times are of the proofs that both found."""
    by_set = defaultdict(list)
    for case, runs in results.items():
        if "earlier" in runs:
            by_set[case.set].append((runs["loadstone"], runs["earlier"]))
    lines = [
        "| Set | Shorter | Longer | Makespan | Proved | Before | Mean gap | Before | Time | Memory |",
        "|---" * 10 + "|",
    ]
    for name, pairs in by_set.items():
        ratios = [now.makespan / before.makespan for now, before in pairs]
        times = [now.seconds / before.seconds for now, before in pairs if now.optimal and before.optimal]
        builds = list(zip(*pairs, strict=True))
        cells = [
            name,
            sum(ratio < 1 - SAME for ratio in ratios),
            sum(ratio > 1 + SAME for ratio in ratios),
            f"{statistics.geometric_mean(ratios):.5f}",
            *(sum(run.optimal for run in runs) for runs in builds),
            *(f"{statistics.fmean(1 - run.bound / run.makespan for run in runs):.4%}" for runs in builds),
            f"{statistics.geometric_mean(times):.2f}" if times else "",
            f"{statistics.geometric_mean(now.peak_bytes / before.peak_bytes for now, before in pairs):.2f}",
        ]
        lines.append("| " + " | ".join(map(str, cells)) + " |")
    return "\n".join(lines) if by_set else ""


def losses(results: Runs) -> str:
    return "\n".join(
        f"- {case.set}/{case.name}: {runs['loadstone'].makespan:.10g} against {case.best_known:.10g}"
        for case, runs in results.items()
        if case.best_known and runs["loadstone"].makespan > case.best_known * (1 + SAME)
    )


def peer_table(results: Runs) -> str:
    lines = [
        "| Instance | Loadstone | CP-SAT | HiGHS | Greedy | Better peer got there, s | Loadstone, s | Ratio |",
        "|---" * 8 + "|",
    ]
    ratios, worst = [], -1.0
    for case, runs in results.items():
        if "highs" not in runs:
            continue
        ours = runs["loadstone"]
        peer = min(
            runs["cp-sat"], runs["highs"], key=lambda run: (round(run.makespan, 6), run.seconds_to(run.makespan))
        )
        # A peer that never improves on its start is charged what that start cost.
        theirs = max(min(when for when, value in peer.trace if value == peer.trace[-1][1]), runs["greedy"].trace[0][0])
        mine = ours.seconds_to(peer.makespan)
        worst = max(worst, ours.makespan / peer.makespan - 1)
        ratios.append(theirs / min(mine, 10 * max(theirs, 10)))
        others = [f"{runs[name].makespan / ours.makespan - 1:+.3%}" for name in ("cp-sat", "highs", "greedy")]
        cells = [
            f"{case.set}/{case.name}",
            f"{ours.makespan:.9g}",
            *others,
            f"{theirs:.3f}",
            f"{mine:.4f}",
            f"{ratios[-1]:.3g}",
        ]
        lines.append("| " + " | ".join(cells) + " |")
    if not ratios:
        return ""
    sooner = statistics.geometric_mean(ratios)
    lines.append(f"\nGeometric mean: {sooner:.0f} times sooner. At worst {worst:+.4%} against the better peer.")
    return "\n".join(lines)


def draw_quality_against_time(results: Runs, seconds: float, path: Path) -> None:
    compared = {case: runs for case, runs in results.items() if "highs" in runs}
    sets = list(dict.fromkeys(case.set for case in compared))
    if not sets:
        return
    clock = np.geomspace(1e-3, seconds, 120)
    figure = Figure(figsize=(1 + 3 * len(sets), 3.6), layout="constrained")
    axes = figure.subplots(1, len(sets), sharey=True, squeeze=False)[0]
    for ax, name in zip(axes, sets, strict=True):
        rows = [runs for case, runs in compared.items() if case.set == name]
        for solver, colour in _COLOURS.items():
            curves = [
                [runs[solver].makespan_at(t) / min(run.makespan for run in runs.values()) for t in clock]
                for runs in rows
            ]
            ax.plot(
                clock,
                100 * (np.mean(curves, axis=0) - 1),
                color=colour,
                label=solver,
                linestyle=":" if solver == "greedy" else "-",
            )
        ax.set(xscale="log", xlabel="seconds", title=f"{name} ({len(rows)})")
        ax.set_yscale("symlog", linthresh=0.01)
        ax.grid(alpha=0.25)
    axes[0].set(ylabel="mean % above the best found", ylim=(-0.002, None))
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
    figure.savefig(path, dpi=100)
