"""Panels of a charged field."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from .data import PlotData
from .style import BLUE, GREY, RED, positive

CONES = 12  # that are drawn, at most


def inflation(axes: Axes, results: PlotData) -> None:
    """The cones from the event horizon to the one on which the rate is measured."""
    early, late = results["inflation_times"]
    cones = [tuple(results[f"inside/{name}/{column}"] for column in ("advanced_time", "m")) for name in results["inside"]]
    deepest = max(i for i, (time, _) in enumerate(cones) if np.isclose(time[-1], late))
    axes.semilogy(results["horizon/advanced_time"], positive(results["horizon/m"]), color="black", label="event horizon")
    for time, mass in cones[max(deepest - CONES, 0) : deepest]:
        axes.semilogy(time, positive(mass), color=GREY, linewidth=0.6)
    time, mass = cones[deepest]
    axes.semilogy(time, positive(mass), color=RED, label=rf"within the inner horizon: $d\ln m/dv$ = {results['inflation_rate']:#.3g}")
    if "inner_surface_gravity" in results:
        kappa, times = results["inner_surface_gravity"], np.array([2 * early - late, late])
        axes.semilogy(times, mass[-1] ** 1.08 * np.exp(kappa * (times - late)), "--", color=BLUE, label=rf"$\kappa$ = {kappa:.3g}")
    axes.set(xlim=(time[0], late), ylim=(0.01 * results["horizon/m"][-1], None))
    axes.set(xlabel="advanced time $v$", ylabel="Misner\N{EN DASH}Sharp mass $m$", title="Mass inflation")
    axes.legend(loc="upper left")


def extremality(axes: Axes, results: PlotData) -> None:
    values = results["runs/value"]
    for name, label, colour, style in (("initial", "initial", GREY, ".-"), ("black_hole", "black hole", RED, "s-")):
        axes.plot(values, results[f"runs/{name}_charge"] / positive(results[f"runs/{name}_mass"]), style, color=colour, label=label)
    axes.axhline(1, color="black", linestyle=":", linewidth=0.8, label="extremal")
    axes.set(xlabel=results["options/scan_parameter"], ylabel="$Q/M$", title="Charge over mass")
    axes.legend()
