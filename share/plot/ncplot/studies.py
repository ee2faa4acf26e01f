"""Panels of the tasks that take many evolutions: converge, threshold, scaling and scan."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from .results import Array, Results
from .style import BLUE, GREY, RED, positive, whole_ticks

# The group of each scaling law: the entry of its exponent, what its y is, and its colour.
LAWS = {
    "mass_scaling": ("gamma", r"$\ln M$ of black holes", RED),
    "curvature_scaling": ("gamma_curvature", r"$-\frac{1}{2}\ln\,\max|R|$ of dispersals", BLUE),
}


def _distance(results: Results) -> str:
    return r"$\ln|A - A^*|$" if "critical_amplitude" in results else r"$\ln|p - p^*|$"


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


def _threshold(results: Results) -> tuple[str, float, Array]:
    """The symbol of the parameter, its critical value, and the relative distances of the runs from that."""
    amplitude = "critical_amplitude" in results
    critical = results["critical_amplitude" if amplitude else "critical_value"]
    values = results["runs/amplitude" if amplitude else "runs/value"]
    return "A" if amplitude else "p", critical, positive(abs(values / critical - 1))


def search(axes: Axes, results: Results) -> None:
    p, critical, distances = _threshold(results)
    _by_outcome(axes, results, np.arange(1.0, len(distances) + 1), distances)
    low, high = results["bracket"]
    shown = f"{critical:.{max(1, int(-np.log10(abs(1 - low / high))))}g}"
    axes.set(xlabel="evolution", ylabel=f"$|{p}/{p}^* - 1|$", yscale="log", title=f"The search for ${p}^*$ = {shown}")
    whole_ticks(axes.xaxis)


def compactness(axes: Axes, results: Results) -> None:
    p, _, distances = _threshold(results)
    _by_outcome(axes, results, distances, results["runs/max_compactness"])
    axes.set(xlabel=f"$|{p}/{p}^* - 1|$", ylabel="largest $2m/r$ reached", xscale="log", ylim=(0, 1.05))
    axes.set_title("Both sides of the threshold")


def _shade_crossings(axes: Axes, results: Results) -> None:
    if "crossings" in results:
        for low, high in zip(results["crossings/low"], results["crossings/high"]):
            axes.axvspan(low, high, color=GREY, alpha=0.2, linewidth=0)
    axes.set_xlabel(results["options/scan_parameter"])


def outcomes(axes: Axes, results: Results) -> None:
    _by_outcome(axes, results, results["runs/value"], results["runs/max_compactness"])
    _shade_crossings(axes, results)
    axes.set(ylabel="largest $2m/r$ reached", title="Outcomes; a threshold lies in each band")


def masses(axes: Axes, results: Results) -> None:
    axes.plot(results["runs/value"], results["runs/initial_mass"], ".-", color=GREY, label="initial")
    axes.plot(results["runs/value"], results["runs/black_hole_mass"], "s-", color=RED, label="black hole")
    _shade_crossings(axes, results)
    axes.set(ylabel="mass", title="Masses")
    axes.legend()


def _leave_room_for_legend(axes: Axes) -> None:
    bottom, top = axes.get_ylim()
    axes.set_ylim(bottom, top + 0.2 * (top - bottom))


def scaling(axes: Axes, results: Results) -> None:
    for law, (exponent, meaning, colour) in LAWS.items():
        if law in results:
            x, y = results[f"{law}/samples/x"], results[f"{law}/samples/y"]
            axes.plot(x, results[f"{law}/intercept"] + results[f"{law}/slope"] * x, color="black", linewidth=0.6)
            axes.plot(x, y, ".", color=colour, label=rf"{meaning}:  $\gamma$ = {results.estimate(exponent)}")
    axes.set(xlabel=_distance(results), ylabel="logarithm of the length scale", title="The scaling law")
    _leave_room_for_legend(axes)
    axes.legend(loc="upper left", handlelength=0.8)


def wiggle(axes: Axes, results: Results) -> None:
    for law, (_, meaning, colour) in LAWS.items():
        if law in results:
            axes.plot(results[f"{law}/samples/x"], results[f"{law}/samples/residual"], ".-", color=colour, linewidth=0.6, label=meaning)
    axes.axhline(0, color="black", linewidth=0.6)
    title = f"The wiggle, of period {results.estimate('wiggle_period')}" if "wiggle_period" in results else "Residuals of the scaling law"
    axes.set(xlabel=_distance(results), ylabel="difference from the straight line", title=title)
    _leave_room_for_legend(axes)
    axes.legend(loc="upper center", ncol=2, handlelength=1, columnspacing=1)


def echoes(axes: Axes, results: Results) -> None:
    left = results["accumulation_time"] - results["echoes/central_time"]
    field, label = results["echoes/central_field"], results.central_field
    if results.yang_mills:  # it grows as the scale shrinks
        field, label = field * left, "$(T^* - T)$ " + label
    axes.plot(-np.log(left[left > 0]), field[left > 0])
    axes.set(xlabel=r"$-\ln(T^* - T)$", ylabel=label, title=rf"Echoes, of period $\Delta$ = {results.estimate('echo_period')}")


def lifetime(axes: Axes, results: Results) -> None:
    x = results["lifetime_scaling/samples/x"]
    axes.plot(x, results["lifetime_scaling/intercept"] + results["lifetime_scaling/slope"] * x, color="black", linewidth=0.6)
    axes.plot(x, results["lifetime_scaling/samples/y"], "o", color=RED)
    axes.set(xlabel=_distance(results), ylabel="central time to the horizon")
    axes.set_title(f"The lifetime, of slope {results.estimate('lifetime_slope')}")


def gap(axes: Axes, results: Results) -> None:
    values, mass = results["runs/value"], results["runs/black_hole_mass"]
    samples = results["lifetime_scaling/samples"]
    fitted = np.isin(values, results["lifetime_scaling/samples/" + ("value" if "value" in samples else "amplitude")]) & np.isfinite(mass)
    axes.plot(np.log(abs(values[fitted] - results["critical_value"])), mass[fitted], "s", color=RED, label="black holes")
    if "critical_mass" in results:
        axes.axhline(results["critical_mass"], color=BLUE, label=f"the soliton, {results.estimate('critical_mass')}")
    axes.set(xlabel=_distance(results), ylabel="mass", title=f"The gap, {results.estimate('mass_gap')}")
    axes.margins(y=0.3)
    axes.legend()
