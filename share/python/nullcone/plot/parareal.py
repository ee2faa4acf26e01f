"""Panels of an evolution by Parareal: its convergence, and where its time went."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import NDArray

from .data import Array, PlotData
from .style import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, YELLOW, positive, shades, whole_ticks

PROPAGATORS = {"prediction": SKY, "fine": GREEN, "coarse": BLUE}
OVERHEADS = {"initialisation": GREY, "restriction": "black", "interpolation": PURPLE, "correction": YELLOW, "send": ORANGE, "receive": RED}
MOST_CURVES = 8


@dataclass
class Schedule:
    """Who did which stage when: the ranks as measured or, from a run on one rank, the slices as projected onto a core each."""

    projected: bool
    cores: int
    core: NDArray[np.int64]
    stage: NDArray[np.str_]
    begin: Array
    end: Array

    @classmethod
    def of(cls, results: PlotData) -> Schedule:
        projected = bool(results["ranks"] == 1 and results["slices"] > 1)
        names = ("slice", "stage", "projected_begin", "projected_end") if projected else ("rank", "stage", "begin", "end")
        core, stage, begin, end = (results[f"parareal/events/{name}"] for name in names)
        kept = core >= 0
        cores = int(results["slices" if projected else "ranks"])
        return cls(projected, cores, core[kept], results["parareal/stages"][stage[kept]], begin[kept], end[kept])

    @property
    def kind(self) -> str:
        return "projected" if self.projected else "measured"

    @property
    def core_label(self) -> str:
        return "slice, on a core of its own" if self.projected else "rank"

    def seconds(self, *stages: str) -> Array:
        """The time of each core in these stages."""
        spent = (self.end - self.begin) * np.isin(self.stage, stages)
        return np.asarray(np.bincount(self.core, spent, self.cores), dtype=float)


def slice_errors(axes: Axes, results: PlotData) -> None:
    """The defects if the run measured them, and else the residuals that its tolerance applies to."""
    measured = "parareal/defects" in results
    table = positive(results["parareal/defects" if measured else "parareal/residuals"])
    iterations = np.flatnonzero(np.isfinite(table).any(axis=1))
    iterations = iterations[:: max(1, -(-len(iterations) // MOST_CURVES))]
    marker = "o" if table.shape[1] <= 32 else None
    for k, colour in zip(iterations, shades(len(iterations))):
        axes.semilogy(results["parareal/slice_tau"][1:], table[k], marker=marker, color=colour, label=f"iteration {k}")
    where = "end of the slice, within the zoom's last leg" if "zoom_factor" in results else r"$\tau$ at the end of the slice"
    axes.set(xlabel=where, ylabel="defect in $r$" if measured else "residual", title="Parareal over time")
    axes.set_xlim(0, results["parareal/slice_tau"][-1] * 1.02)
    if len(iterations):
        axes.legend()


def iterations(axes: Axes, results: PlotData) -> None:
    residuals = np.fmax.reduce(positive(results["parareal/residuals"]), axis=1)
    axes.plot(residuals, "s-", label="largest residual")
    if "defects" in results:
        where = "in the last leg" if "zoom_factor" in results else rf"at $\tau$ = {results['defect_tau']:.4g}"
        axes.plot(positive(results["defects"]), "o-", label=f"defect in $r$ {where}")
    if results["convergence_checked"] and float(results["options/parareal_rtol"]) > 0:
        axes.axhline(float(results["options/parareal_rtol"]), color=GREY, linestyle="--", label="tolerance")
    if any(np.isfinite(line.get_ydata()).any() for line in axes.lines):
        axes.set_yscale("log")
    axes.set(xlabel="iteration", ylabel="relative difference", xlim=(-0.2, len(residuals) - 0.8), title="Parareal over iterations")
    whole_ticks(axes.xaxis)
    axes.legend()


def _legend_below(axes: Axes) -> None:
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncol=3, handlelength=1, columnspacing=1)


def timeline(axes: Axes, results: PlotData) -> None:
    schedule = Schedule.of(results)
    half = 0.4 if schedule.cores <= 32 else 0.5
    for stage, colour in {**PROPAGATORS, **OVERHEADS}.items():
        of_stage = schedule.stage == stage
        begin, end, core = schedule.begin[of_stage], schedule.end[of_stage], schedule.core[of_stage]
        boxes = np.array([(begin, core - half), (end, core - half), (end, core + half), (begin, core + half)]).transpose(2, 0, 1)
        label = "receive, wait" if stage == "receive" else stage
        axes.add_collection(PolyCollection(boxes, facecolors=colour, linewidths=0, label=label, rasterized=len(schedule.core) > 2000))
    axes.set(xlim=(0, schedule.end.max()), ylim=(-0.5, schedule.cores - 0.5))
    axes.set(xlabel="seconds", ylabel=schedule.core_label, title=f"Timeline, {schedule.kind}")
    whole_ticks(axes.yaxis)
    _legend_below(axes)


def overheads(axes: Axes, results: PlotData) -> None:
    schedule = Schedule.of(results)
    busy = np.maximum(schedule.seconds(*PROPAGATORS, *OVERHEADS), np.finfo(float).tiny)
    edges, below = np.arange(schedule.cores + 1) - 0.5, np.zeros(schedule.cores)
    for stage, colour in OVERHEADS.items():
        above = below + 100 * schedule.seconds(stage) / busy
        axes.stairs(above, edges, baseline=below, fill=True, color=colour, label="receive, wait" if stage == "receive" else stage)
        below = above
    axes.set(xlabel=schedule.core_label, ylabel="share of its time (%)", xlim=edges[[0, -1]], title=f"Overheads, {schedule.kind}")
    whole_ticks(axes.xaxis)
    _legend_below(axes)
