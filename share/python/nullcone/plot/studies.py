"""Panels of the tasks that take many evolutions: converge, threshold, scaling and scan."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from .data import Array, PlotData
from .style import BLUE, GREY, ORANGE, RED, positive, whole_ticks

# The group of each scaling law: the entry of its exponent, what its y is, and its colour.
LAWS = {
    "mass_scaling": ("gamma", r"$\ln M$ of black holes", RED),
    "curvature_scaling": ("gamma_curvature", r"$-\frac{1}{2}\ln\,\max|R|$ of dispersals", BLUE),
}


def _symbol(results: PlotData) -> str:
    return results.symbol(results.varied or "amplitude")


def _distance(results: PlotData) -> str:
    return rf"$\ln|{_symbol(results)} - {_symbol(results)}^*|$"


def convergence(axes: Axes, results: PlotData) -> None:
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


def _by_outcome(axes: Axes, results: PlotData, x: Array, y: Array) -> None:
    outcomes = results["runs/outcome"]
    for outcome in sorted(set(outcomes)):
        marker, colour = {"dispersed": ("o", BLUE), "black_hole": ("s", RED), "unresolved": ("x", GREY)}.get(outcome, ("+", GREY))
        axes.plot(x[outcomes == outcome], y[outcomes == outcome], marker, color=colour, label=outcome.replace("_", " "))
    axes.legend(edgecolor=GREY)


def _critical(results: PlotData) -> str:
    """The entry of the threshold. Early releases have only the first."""
    return "critical_amplitude" if "critical_amplitude" in results else "critical_value"


def _offsets(results: PlotData) -> tuple[str, Array]:
    """The label of the distance from the threshold, and that of each run, with the sign of its side."""
    p, critical = _symbol(results), results[_critical(results)]
    offsets = results["runs/amplitude" if "critical_amplitude" in results else "runs/value"] - critical
    return (f"$|{p}/{p}^* - 1|$", offsets / abs(critical)) if critical else (f"$|{p}|$", offsets)


def _by_side(axes: Axes, results: PlotData, x: Array, y: Array) -> None:
    """Both sides of a jump may have the same outcome."""
    p, (_, offsets) = _symbol(results), _offsets(results)
    for side, sign, marker, colour, value in zip((offsets < 0, offsets > 0), "<>", "os", (BLUE, RED), results["jump"]):
        axes.plot(x[side], y[side], marker, color=colour, label=f"${p} {sign} {p}^*$, ending at {value:.4g}")
    axes.legend(edgecolor=GREY)


def search(axes: Axes, results: PlotData) -> None:
    (label, offsets), key = _offsets(results), _critical(results)
    (_by_side if "jump" in results else _by_outcome)(axes, results, np.arange(1.0, len(offsets) + 1), positive(abs(offsets)))
    digits = max(1, int(-np.log10(np.ptp(results["bracket"]) / abs(results["bracket"]).max())))
    shown = results.estimate(key) if f"{key}_error" in results else f"{results[key]:.{digits}g}"
    title = f"The search for ${_symbol(results)}^*$ = {shown}".replace("= -", "= \N{MINUS SIGN}")
    axes.set(xlabel="evolution", ylabel=label, yscale="log", title=title)
    whole_ticks(axes.xaxis)


def jump(axes: Axes, results: PlotData) -> None:
    key, (label, offsets) = results["options/threshold_of"], _offsets(results)
    values = results[f"runs/{key}"]
    values = np.where(np.isnan(values) & (results["runs/outcome"] == "dispersed"), 0, values)  # as the search counts it
    _by_side(axes, results, positive(abs(offsets)), values)
    for value, colour in zip(results["jump"], (BLUE, RED)):
        axes.axhline(value, color=colour, linewidth=0.6)
    axes.set(xlabel=label, ylabel=key.replace("_", " "), xscale="log", title="Both sides of the jump")


def _frame_compactness(axes: Axes) -> None:
    axes.set(ylabel="largest $2m/r$ reached", ylim=(0, 1.05 * max(1, axes.dataLim.y1)))


def compactness(axes: Axes, results: PlotData) -> None:
    label, offsets = _offsets(results)
    _by_outcome(axes, results, positive(abs(offsets)), results["runs/max_compactness"])
    _frame_compactness(axes)
    axes.set(xlabel=label, xscale="log", title="Both sides of the threshold")


def _shade(axes: Axes, results: PlotData, table: str, colour: str, label: str | None = None) -> None:
    if table in results:
        for i, (low, high) in enumerate(zip(results[f"{table}/low"], results[f"{table}/high"])):
            axes.axvspan(low, high, color=colour, alpha=0.2, linewidth=0, label=None if i else label)


def outcomes(axes: Axes, results: PlotData) -> None:
    _by_outcome(axes, results, results["runs/value"], results["runs/max_compactness"])
    _shade(axes, results, "crossings", GREY)
    _frame_compactness(axes)
    title = "Outcomes; a threshold lies in each band" if "crossings" in results else "Outcomes, with no threshold between them"
    axes.set(xlabel=results["options/scan_parameter"], title=title)


def masses(axes: Axes, results: PlotData) -> None:
    """The mass is the one that the scan prints, and looks for jumps in."""
    final = "accuracy" in results and "runs/final_mass" in results and np.isfinite(results["runs/final_mass"]).any()
    key = "runs/final_mass" if final else "runs/black_hole_mass"
    values, mass = results["runs/value"], results[key]
    axes.plot(values, results["runs/initial_mass"], ".-", color=GREY, label="initial")
    gaps = np.searchsorted(values, results["jumps/high"] if "jumps" in results else [])
    axes.plot(*np.insert([values, mass], gaps, np.nan, axis=1), "s-", color=RED, label="black hole" + (", final" if final else ""))
    if f"{key}_error" in results:
        axes.vlines(values, mass - results[f"{key}_error"], mass + results[f"{key}_error"], color=RED, linewidth=0.8)
    _shade(axes, results, "crossings", GREY)
    _shade(axes, results, "jumps", ORANGE, "seems to jump")
    axes.set(xlabel=results["options/scan_parameter"], ylabel="mass", title="Masses")
    axes.legend()


def _leave_room_for_legend(axes: Axes) -> None:
    bottom, top = axes.get_ylim()
    axes.set_ylim(bottom, top + 0.2 * (top - bottom))


def scaling(axes: Axes, results: PlotData) -> None:
    for law, (exponent, meaning, colour) in LAWS.items():
        if law in results:
            x, y = results[f"{law}/samples/x"], results[f"{law}/samples/y"]
            axes.plot(x, results[f"{law}/intercept"] + results[f"{law}/slope"] * x, color="black", linewidth=0.6)
            axes.plot(x, y, ".", color=colour, label=rf"{meaning}:  $\gamma$ = {results.estimate(exponent)}")
    axes.set(xlabel=_distance(results), ylabel="logarithm of the length scale", title="The scaling law")
    _leave_room_for_legend(axes)
    axes.legend(loc="upper left", handlelength=0.8)


def wiggle(axes: Axes, results: PlotData) -> None:
    for law, (_, meaning, colour) in LAWS.items():
        if law in results:
            axes.plot(results[f"{law}/samples/x"], results[f"{law}/samples/residual"], ".-", color=colour, linewidth=0.6, label=meaning)
    axes.axhline(0, color="black", linewidth=0.6)
    title = f"The wiggle, of period {results.estimate('wiggle_period')}" if "wiggle_period" in results else "Residuals of the scaling law"
    axes.set(xlabel=_distance(results), ylabel="difference from the straight line", title=title)
    _leave_room_for_legend(axes)
    axes.legend(loc="upper center", ncol=2, handlelength=1, columnspacing=1)


def echoes(axes: Axes, results: PlotData) -> None:
    left = results["accumulation_time"] - results["echoes/central_time"]
    field, label = results["echoes/central_field"], results.central_field
    if results.yang_mills:  # it grows as the scale shrinks
        field, label = field * left, "$(T^* - T)$ " + label
    axes.plot(-np.log(left[left > 0]), field[left > 0])
    axes.set(xlabel=r"$-\ln(T^* - T)$", ylabel=label, title=rf"Echoes, of period $\Delta$ = {results.estimate('echo_period')}")


def lifetime(axes: Axes, results: PlotData) -> None:
    x = results["lifetime_scaling/samples/x"]
    axes.plot(x, results["lifetime_scaling/intercept"] + results["lifetime_scaling/slope"] * x, color="black", linewidth=0.6)
    axes.plot(x, results["lifetime_scaling/samples/y"], "o", color=RED)
    axes.set(xlabel=_distance(results), ylabel="central time to the horizon")
    axes.set_title(f"The lifetime, of slope {results.estimate('lifetime_slope')}")


def gap(axes: Axes, results: PlotData) -> None:
    values, mass = results["runs/value"], results["runs/black_hole_mass"]
    samples = results["lifetime_scaling/samples"]
    fitted = np.isin(values, results["lifetime_scaling/samples/" + ("value" if "value" in samples else "amplitude")]) & np.isfinite(mass)
    axes.plot(np.log(abs(values[fitted] - results["critical_value"])), mass[fitted], "s", color=RED, label="black holes")
    if "critical_mass" in results:
        axes.axhline(results["critical_mass"], color=BLUE, label=f"the soliton, {results.estimate('critical_mass')}")
    axes.set(xlabel=_distance(results), ylabel="mass", title=f"The gap, {results.estimate('mass_gap')}")
    axes.margins(y=0.3)
    axes.legend()
