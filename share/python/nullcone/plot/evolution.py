"""Panels of one evolution."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm

from .data import Array, PlotData
from .style import BLUE, GREY, RED, shades

RAYS = 500
CONES_AS_LINES = 24
CONES_AS_CURVES = 7
RAYS_AS_LINES = 14
SLIVER = 0.05  # cones whose tau spans less than this share of their rays would all be one line at 45 degrees
PAST_TRAPPED = "trapped toward the past"
EXPANSION = r"least $r\Theta^+$ on the cone"
STAR = {"marker": "*", "linestyle": "none", "color": "white", "markeredgecolor": "black", "markersize": 12, "clip_on": False, "zorder": 5}


def _reach(results: PlotData) -> float:
    """The last ray worth showing. A run to infinity goes on long after the pulse has left."""
    if "radiation" not in results:
        return np.inf
    tau, energy = results["series/tau"], results["radiation/energy"]
    gone = tau[-1] if "mass" in results else tau[np.searchsorted(energy, (1 - 1e-4) * energy[-1])]
    return max(float(results["options/grid_length"]), 2 * float(gone))


def _cones(results: PlotData, most: int | None = None) -> list[str]:
    """The groups of the close-up, or else of the snapshots, evenly thinned out with the first and the last kept."""
    group = "collapse" if "collapse" in results and len(results["collapse"]) > 1 else "snapshots"
    names = results[group]
    reach = _reach(results)
    names = names[: max(2, sum(results[f"{group}/{name}/tau"] < reach for name in names))]
    picks = np.linspace(0, len(names) - 1, min(most or len(names), len(names))).round().astype(int)
    return [f"{group}/{names[i]}" for i in picks]


def _compactness(results: PlotData, cone: str) -> Array:
    r = results[f"{cone}/r"]
    return np.asarray(np.divide(2 * results[f"{cone}/m"], r, out=np.zeros_like(r), where=r > 0))


def _on_rays(results: PlotData, cone: str, rays: Array) -> tuple[Array, Array, Array, Array]:
    """tau, rho, r and 2m/r where the rays cross a cone. Those that miss it stand at its nearer end."""
    rho = results[f"{cone}/rho"]
    rays = rays.clip(rho[0], rho[-1])
    r, compactness = (np.interp(rays, rho, values) for values in (results[f"{cone}/r"], _compactness(results, cone)))
    return np.full_like(rays, results[f"{cone}/tau"]), rays, r, compactness


def mass_label(results: PlotData) -> str:
    for name in ("final_mass", "black_hole_mass"):
        if name in results:
            return f"$M$ = {results[name]:.4g}"
    return f"the paper's $r/2$ = {results['mass']:.4g}"


def spacetime(axes: Axes, results: PlotData) -> None:
    """Over (tau + rho)/2, light runs at 45 degrees where spacetime is flat, and near a horizon the outgoing cones turn upright.

    That chart folds over where r grows fast along ingoing rays. The one of r and tau, with level cones, holds up to the horizon.
    """
    cones = _cones(results)
    first = results[f"{cones[0]}/rho"]
    rays = np.linspace(first[0], min(first[-1], max(_reach(results), 2 * results[f"{cones[-1]}/tau"])), RAYS)
    tau, rho, r, compactness = np.stack([_on_rays(results, cone, rays) for cone in cones], axis=1)
    level = results.past_trapped or ("mass" in results and results["horizon_tau"] < SLIVER * np.ptp(rays))

    def time(tau: Array, rho: Array) -> Array:
        return tau if level else (tau + rho) / 2

    t = time(tau, rho)
    norm = PowerNorm(0.5, 0, max(results["max_compactness"], np.finfo(float).tiny))
    mesh = axes.pcolormesh(r, t, compactness.clip(0), shading="gouraud", cmap="YlOrRd", norm=norm, rasterized=True)
    axes.figure.colorbar(mesh, ax=axes, label="compactness $2m/r$")

    light = {"color": "black", "linewidth": 0.4, "alpha": 0.6}
    if level:
        lines = np.linspace(0, RAYS - 1, RAYS_AS_LINES + 1).astype(int)[1:]
        axes.plot(r[:, lines], t[:, lines], **light)[0].set_label("ingoing light rays")
    else:
        lines = np.array([cones.index(cone) for cone in _cones(results, CONES_AS_LINES)])
        axes.plot(r[lines].T, t[lines].T, **light)[0].set_label("outgoing light cones")
    if results.past_trapped and compactness.max() > 1:
        axes.contour(r, t, compactness, [1], colors="black", linestyles="--", linewidths=1.2)
        axes.plot([], [], "--", color="black", label=f"edge of what is {PAST_TRAPPED}")
    peak_tau, peak_rho = results["series/tau"], results["series/peak_rho"]
    shown = (peak_tau >= first[0]) & (peak_tau <= tau.max()) & (peak_rho <= rays[-1]) & (results["series/max_compactness"] > 0)
    axes.plot(results["series/peak_radius"][shown], time(peak_tau, peak_rho)[shown], ".", color=BLUE, markersize=0.8, rasterized=True)
    axes.plot([], [], color=BLUE, label="largest $2m/r$ on each" + (" cone" if level else ""))
    if "mass" in results:
        horizon_t = time(results["horizon_tau"], results["horizon_rho"])
        axes.plot(2 * results["mass"], horizon_t if level else min(horizon_t, t.max()), **STAR, label=f"horizon, {mass_label(results)}")
    label = r"outgoing cone $\tau$" if level else r"time $(\tau + \rho)/2$"
    axes.set(xlabel="areal radius $r$", ylabel=label, title=f"Spacetime, from {len(cones)} stored cones")
    axes.set_xlim(left=0)
    if level:  # the cones would fill the frame
        axes.set_ylim(t.min(), t.min() + 1.65 * (axes.dataLim.y1 - t.min()))
        axes.legend(loc="upper right", edgecolor=GREY)
    else:
        axes.legend(loc="lower right")


def _field(results: PlotData, cone: str) -> tuple[str, str]:
    """The dataset to show, and its label. A model from outside has names of its own."""
    known = {"phi": f"scalar field ${results.phi}$", "w": "Yang\N{EN DASH}Mills potential $w$"}
    names = [name for name in results[cone] if name not in ("tau", "rho", "r", "H", "h", "m")]
    name = next((name for name in names if name in known), names[-1])
    return name, known.get(name, name)


def snapshots(axes: Axes, results: PlotData) -> None:
    cones = _cones(results, CONES_AS_CURVES)
    name, label = _field(results, cones[0])
    for cone, colour in zip(cones, shades(len(cones))):
        rho = results[f"{cone}/rho"]
        shown = rho <= max(_reach(results), 2 * rho[0])
        axes.plot(rho[shown], results[f"{cone}/{name}"][shown], color=colour, label=rf"$\tau$ = {results[f'{cone}/tau']:.4g}")
    _frame_the_field(axes)
    axes.set(xlabel=r"ingoing ray $\rho$", ylabel=label, title="The field on outgoing cones")
    axes.legend()


def trapping(axes: Axes, results: PlotData) -> None:
    cones = _cones(results, CONES_AS_CURVES)
    for cone, colour in zip(cones, shades(len(cones))):
        shown = results[f"{cone}/rho"] <= max(_reach(results), 2 * results[f"{cone}/tau"])
        label = rf"$\tau$ = {results[f'{cone}/tau']:.4g}" if cone in (cones[0], cones[-1]) else None
        axes.plot(results[f"{cone}/r"][shown], _compactness(results, cone)[shown], color=colour, label=label)
    _frame_the_field(axes)
    top = 1.1 * max(1, axes.dataLim.y1)
    if results.past_trapped:
        axes.axhspan(1, top, color=GREY, alpha=0.2, linewidth=0, label=PAST_TRAPPED)
    if "mass" in results:
        axes.axvline(2 * results["mass"], color=GREY, linestyle="--", linewidth=0.8, label="radius of the horizon")
    axes.set(xlabel="areal radius $r$", ylabel="compactness $2m/r$", ylim=(0, top), title="The compactness on outgoing cones")
    axes.legend()


def _frame_the_field(axes: Axes) -> None:
    """A narrow pulse on a long cone would be a spike, so this leaves out the ends on which every curve is level."""
    varied = [line.get_xdata()[1:][abs(slope) > 0.01 * abs(slope).max()] for line in axes.lines for slope in [np.diff(line.get_ydata())]]
    rho = np.concatenate(varied)
    if rho.size > 1:
        left, right = axes.dataLim.intervalx
        axes.set_xlim(max(left, rho.min() - 0.3 * np.ptp(rho)), min(right, rho.max() + 0.3 * np.ptp(rho)))


def expansion(axes: Axes, results: PlotData) -> None:
    tau, least = results["series/tau"], results["series/min_expansion"]
    axes.plot(tau[tau <= _reach(results)], least[tau <= _reach(results)], color=RED)
    if results.past_trapped:  # the file has 0 for such cones
        end = tau[np.minimum.accumulate(results["series/max_compactness"]) > 1][-1]
        axes.axvspan(tau[0], end, color=GREY, alpha=0.2, linewidth=0, label=f"partly {PAST_TRAPPED}")
        axes.legend()
    if "mass" in results:
        axes.plot(tau[-1], least[-1], **STAR)
        axes.annotate("horizon", (tau[-1], least[-1]), (-8, 4), textcoords="offset points", horizontalalignment="right")
    axes.set(xlabel=r"cone $\tau$", ylabel=EXPANSION, ylim=(0, 1.5), title="The outward expansion")


def centre(axes: Axes, results: PlotData) -> None:
    """Shows the time in which the field moves, since the centre is at rest until the pulse arrives."""
    time, field = results["series/central_time"], results["series/central_field"]
    moved = np.flatnonzero(abs(field - field[0]) >= 1e-4 * np.ptp(field))
    shown = slice(max(moved[0] - 1, 0), moved[-1] + 1)
    axes.plot(time[shown], field[shown], marker="o" if len(time) == 1 else "")
    axes.ticklabel_format(axis="y", useOffset=False)
    if np.ptp(field) < 1e-9 * abs(field[0]):  # a closer frame would make much of round-off
        axes.set_ylim(sorted(field[0] * np.array([0.98, 1.02])))
    axes.set(xlabel="central proper time $T$", ylabel=results.central_field, title="The field at the centre")
