"""Panels of the tasks that take many evolutions: converge, threshold and scaling."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from .results import Array, Results
from .style import BLUE, GREY, RED, positive, whole_ticks

# The group of each scaling law: the entry of its exponent, what its y is, and its colour.
LAWS = {
    "mass_scaling": ("gamma", r"$\ln M$ above $A^*$", RED),
    "curvature_scaling": ("gamma_curvature", r"$-\frac{1}{2}\ln\,\max|R|$ below $A^*$", BLUE),
}
DISTANCE = r"$\ln|A - A^*|$"


def convergence(axes: Axes, results: Results) -> None:
    """Differences between neighbouring grids, which show the order without assuming it."""
    cells = results["runs/cells"]
    ascending = np.argsort(cells)
    cells = cells[ascending]
    for name in results["orders"]:
        values = results[f"runs/{name}"][ascending]
        change = positive(abs(np.diff(values)) / abs(values).max())
        axes.loglog(cells[1:], change, "o-", label=f"{name}: {results[f'orders/{name}']:.2f}")
    axes.set_xticks(cells[1:], [f"{coarse} to {fine}" for coarse, fine in zip(cells, cells[1:])])
    axes.set_xticks([], minor=True)
    axes.set(xlabel="cells", ylabel="relative change", xlim=(cells[1] / 1.3, cells[-1] * 3.2), title="Convergence")
    if axes.lines:
        axes.legend(title="observed order", loc="center right", title_fontsize="small", handlelength=1)


def _by_outcome(axes: Axes, results: Results, x: Array, y: Array) -> None:
    outcomes = results["runs/outcome"]
    for outcome in sorted(set(outcomes)):
        marker, colour = {"dispersed": ("o", BLUE), "black_hole": ("s", RED), "unresolved": ("x", GREY)}.get(outcome, ("+", GREY))
        axes.plot(x[outcomes == outcome], y[outcomes == outcome], marker, color=colour, label=outcome.replace("_", " "))
    axes.legend(edgecolor=GREY)


def _distances(results: Results) -> Array:
    return positive(abs(results["runs/amplitude"] / results["critical_amplitude"] - 1))


def search(axes: Axes, results: Results) -> None:
    distances = _distances(results)
    _by_outcome(axes, results, np.arange(1.0, len(distances) + 1), distances)
    low, high = results["bracket"]
    critical = f"{results['critical_amplitude']:.{max(1, int(-np.log10(abs(1 - low / high))))}g}"
    axes.set(xlabel="evolution", ylabel="$|A/A^* - 1|$", yscale="log", title=f"The search for $A^*$ = {critical}")
    whole_ticks(axes.xaxis)


def compactness(axes: Axes, results: Results) -> None:
    _by_outcome(axes, results, _distances(results), results["runs/max_compactness"])
    axes.set(xlabel="$|A/A^* - 1|$", ylabel="largest $2m/r$ reached", xscale="log", ylim=(0, 1.05), title="Both sides of the threshold")


def _leave_room_for_legend(axes: Axes) -> None:
    bottom, top = axes.get_ylim()
    axes.set_ylim(bottom, top + 0.2 * (top - bottom))


def scaling(axes: Axes, results: Results) -> None:
    for law, (exponent, meaning, colour) in LAWS.items():
        if law in results:
            x, y = results[f"{law}/samples/x"], results[f"{law}/samples/y"]
            axes.plot(x, results[f"{law}/intercept"] + results[f"{law}/slope"] * x, color="black", linewidth=0.6)
            axes.plot(x, y, ".", color=colour, label=rf"{meaning}:  $\gamma$ = {results.estimate(exponent)}")
    axes.set(xlabel=DISTANCE, ylabel="logarithm of the length scale", title="The scaling law")
    _leave_room_for_legend(axes)
    axes.legend(loc="upper left", handlelength=0.8)


def wiggle(axes: Axes, results: Results) -> None:
    for law, (_, meaning, colour) in LAWS.items():
        if law in results:
            axes.plot(results[f"{law}/samples/x"], results[f"{law}/samples/residual"], ".-", color=colour, linewidth=0.6, label=meaning)
    axes.axhline(0, color="black", linewidth=0.6)
    title = f"The wiggle, of period {results.estimate('wiggle_period')}" if "wiggle_period" in results else "Residuals of the scaling law"
    axes.set(xlabel=DISTANCE, ylabel="difference from the straight line", title=title)
    _leave_room_for_legend(axes)
    axes.legend(loc="upper center", ncol=2, handlelength=1, columnspacing=1)


def echoes(axes: Axes, results: Results) -> None:
    left = results["accumulation_time"] - results["echoes/central_time"]
    axes.plot(-np.log(left[left > 0]), results["echoes/central_field"][left > 0])
    axes.set(
        xlabel=r"$-\ln(T^* - T)$", ylabel=r"$\phi$ at $r = 0$", title=rf"Echoes, of period $\Delta$ = {results.estimate('echo_period')}"
    )
