"""Panels of what reaches null infinity."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from .data import PlotData
from .style import BLUE, GREY, RED, positive

BONDI_TIME = "Bondi time $u$"


def _burst(results: PlotData) -> slice:
    """The cones on which nearly all of the energy leaves, and a margin."""
    time, energy = results["radiation/bondi_time"], results["radiation/energy"]
    if not energy[-1] > 0:
        return slice(None)
    begin, end = np.interp([1e-5, 1 - 1e-5], energy / energy[-1], time)
    first, last = np.searchsorted(time, [1.3 * begin - 0.3 * end, 1.3 * end - 0.3 * begin])
    return slice(first, last + 1)


def field(axes: Axes, results: PlotData) -> None:
    shown = _burst(results)
    axes.plot(results["radiation/bondi_time"][shown], results["radiation/field"][shown])
    axes.set(xlabel=BONDI_TIME, ylabel=f"{results.wave} at infinity", title="The radiation")


def bondi_mass(axes: Axes, results: PlotData) -> None:
    time, mass, energy = (results[f"radiation/{name}"][_burst(results)] for name in ("bondi_time", "bondi_mass", "energy"))
    axes.plot(time, mass, color=BLUE, label="Bondi mass")
    axes.plot(time, energy, color=RED, label="energy radiated")
    axes.plot(time, mass + energy, "--", color=GREY, label="their sum")
    axes.set(xlabel=BONDI_TIME, ylabel="mass", title="The balance of mass")
    axes.legend(loc="center right")


def tails(axes: Axes, results: PlotData) -> None:
    central = results["series/central_field"] - results["radiation/level"]
    curves = (
        ("centre", results["series/central_time"], central, results.central_field, BLUE),
        ("infinity", results["radiation/bondi_time"], results["radiation/field"], f"{results.wave} at infinity", RED),
    )
    for place, time, values, label, colour in curves:
        key = f"tail_exponent_{place}"
        shown = (time > 0) & (np.maximum.accumulate(abs(values)) >= 1e-4 * abs(values).max())
        power = f": power {results[key]:.3f}" if key in results else ""
        axes.plot(time[shown], positive(abs(values[shown])), color=colour, label=label + power)
    if any(np.isfinite(line.get_ydata()).any() for line in axes.lines):
        axes.set(xscale="log", yscale="log")
    axes.set(xlabel="central time $T$, or Bondi time $u$", ylabel="absolute value", title="The late tails")
    axes.legend(loc="lower left")
