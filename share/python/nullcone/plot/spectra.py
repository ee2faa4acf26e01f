"""Panels of the tasks whose answer is a spectrum: mode and contraction."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from .data import PlotData
from .style import BLUE, GREEN, GREY, ORANGE, RED, positive, whole_ticks

# The marker and the colour of each kind of mode.
KINDS = {"growing": ("o", RED), "time_shift": ("s", BLUE), "phase": ("x", GREEN), "constant": ("+", ORANGE), "decaying": ("v", GREY)}


def critical_solution(axes: Axes, results: PlotData) -> None:
    r, state = results["critical_solution/r"], results["critical_solution/Phi"]
    if results.yang_mills:  # the combinations that have no scale
        axes.plot(r[1:], (1 - results["critical_solution/w"][1:]) / r[1:], label="$(1 - w)/r$")
        axes.plot(r, r * state, label=r"$r\,\Phi$")
    else:
        axes.plot(r, results["critical_solution/phi"], label=r"$\phi$")
        axes.plot(r, state, label=r"$\Phi = \partial_r(r\phi)$")
    axes.plot(r, results["critical_solution/compactness"], label="$2m/r$")
    axes.set(
        xlabel="areal radius $r$", ylabel="value on one cone", title=rf"The critical solution: $\Delta$ = {results.estimate('echo_period')}"
    )
    axes.set_xmargin(0)
    axes.legend()


def modes(axes: Axes, results: PlotData) -> None:
    for kind, (_, colour) in KINDS.items():
        if f"critical_solution/{kind}" in results:
            shape = results[f"critical_solution/{kind}"]
            axes.plot(results["critical_solution/r"], shape, "-" if kind == "growing" else "--", color=colour, label=kind.replace("_", " "))
    axes.set(xlabel="areal radius $r$", ylabel=r"change of $\Phi$, with a peak of 1", title="The growing mode and the gauge modes")
    axes.set_xmargin(0)
    axes.legend()


def rates(axes: Axes, results: PlotData) -> None:
    kinds, values = results["multipliers/kind"], results["multipliers/rate"]
    for kind, (marker, colour) in KINDS.items():
        if kind in kinds:
            axes.plot(
                1 + np.flatnonzero(kinds == kind), values[kinds == kind], marker, color=colour, markersize=7, label=kind.replace("_", " ")
            )
    axes.axhline(0, color="black", linewidth=0.6)
    axes.set(xlabel="mode", ylabel="growth rate, per e-folding of scale", title=rf"The spectrum: $\gamma$ = {results.estimate('gamma')}")
    whole_ticks(axes.xaxis)
    axes.legend(edgecolor=GREY)


def singular_values(axes: Axes, results: PlotData) -> None:
    values = results["singular_values"]
    axes.plot(np.arange(1, len(values) + 1), values, "o")
    axes.set(xlabel="number", ylabel="singular value", title=f"Error propagation on {results['slices']} slices")
    axes.set_ylim(0, 1.1 * values.max() or 1)
    whole_ticks(axes.xaxis)


def contraction(axes: Axes, results: PlotData) -> None:
    curves = {"bound": "any error, at most", "worst_mode": "the worst mode", "predicted_defect": "predicted defect in $r$"}
    for (name, label), marker in zip(curves.items(), "os^"):
        axes.plot(results["contraction/iteration"], positive(results[f"contraction/{name}"]), marker=marker, label=label)
    axes.set(xlabel="iteration", ylabel="what is left", yscale="log", title="The linearised iteration")
    whole_ticks(axes.xaxis)
    axes.legend()


def worst_mode(axes: Axes, results: PlotData) -> None:
    """The mode sits on one or two slices and a few rays, so this shows the strongest slice, around those rays."""
    rho, fields = results["worst_mode/rho"], np.array([results["worst_mode/r"], results["worst_mode/Phi"]])
    strongest = np.argmax((fields**2).sum(axis=(0, 2)))
    tau = results["worst_mode/tau"][strongest]
    size = abs(fields[:, strongest]).max(axis=0)
    support = np.flatnonzero(size >= 0.01 * size.max())
    margin = max(8, len(support) // 4)
    shown = slice(max(support[0] - margin, np.searchsorted(rho, tau)), support[-1] + margin)
    for field, label in zip(fields, ("in $r$", r"in $\Phi$")):
        axes.plot(rho[shown], field[strongest, shown], label=label)
    axes.set(xlabel=r"ingoing ray $\rho$", ylabel="error", title=rf"The worst mode, on the cone $\tau$ = {tau:.4g}")
    axes.legend()
