"""Panels of one evolution."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm

from .results import Array, Results
from .style import BLUE, RED, shades

RAYS = 500
CONES_AS_LINES = 24
CONES_AS_CURVES = 7
EXPANSION = r"least $r\Theta^+$ on the cone"
STAR = {"marker": "*", "linestyle": "none", "color": "white", "markeredgecolor": "black", "markersize": 12, "clip_on": False, "zorder": 5}


def _reach(results: Results) -> float:
    """The last ray worth showing. A run to infinity goes on long after the pulse has left."""
    if "radiation" not in results:
        return np.inf
    tau, energy = results["series/tau"], results["radiation/energy"]
    gone = tau[-1] if "mass" in results else tau[np.searchsorted(energy, (1 - 1e-4) * energy[-1])]
    return max(float(results["options/grid_length"]), 2 * float(gone))


def _cones(results: Results, most: int | None = None) -> list[str]:
    """The groups of the close-up, or else of the snapshots, evenly thinned out with the first and the last kept."""
    group = "collapse" if "collapse" in results and len(results["collapse"]) > 1 else "snapshots"
    names = results[group]
    reach = _reach(results)
    names = names[: max(2, sum(results[f"{group}/{name}/tau"] < reach for name in names))]
    picks = np.linspace(0, len(names) - 1, min(most or len(names), len(names))).round().astype(int)
    return [f"{group}/{names[i]}" for i in picks]


def _on_rays(results: Results, cone: str, rays: Array) -> tuple[Array, Array, Array]:
    """r, (tau + rho)/2 and 2m/r where the rays cross a cone. Those that miss it stand at its nearer end."""
    rho, r, m = (results[f"{cone}/{name}"] for name in ("rho", "r", "m"))
    compactness = np.divide(2 * m, r, out=np.zeros_like(r), where=r > 0)
    rays = rays.clip(rho[0], rho[-1])
    return np.interp(rays, rho, r), (results[f"{cone}/tau"] + rays) / 2, np.interp(rays, rho, compactness)


def mass_label(results: Results) -> str:
    for name in ("final_mass", "black_hole_mass"):
        if name in results:
            return f"$M$ = {results[name]:.4g}"
    return f"the paper's $r/2$ = {results['mass']:.4g}"


def spacetime(axes: Axes, results: Results) -> None:
    """Light runs at 45 degrees where spacetime is flat; near a horizon the outgoing cones turn upright."""
    cones = _cones(results)
    first = results[f"{cones[0]}/rho"]
    rays = np.linspace(first[0], min(first[-1], max(_reach(results), 2 * results[f"{cones[-1]}/tau"])), RAYS)
    r, t, compactness = np.stack([_on_rays(results, cone, rays) for cone in cones], axis=1)
    norm = PowerNorm(0.5, 0, max(results["max_compactness"], np.finfo(float).tiny))
    mesh = axes.pcolormesh(r, t, compactness.clip(0), shading="gouraud", cmap="YlOrRd", norm=norm, rasterized=True)
    axes.figure.colorbar(mesh, ax=axes, label="compactness $2m/r$")

    lines = [cones.index(cone) for cone in _cones(results, CONES_AS_LINES)]
    axes.plot(r[lines].T, t[lines].T, color="black", linewidth=0.4, alpha=0.6)[0].set_label("outgoing light cones")
    tau = results["series/tau"]
    shown = (tau >= first[0]) & (tau <= results[f"{cones[-1]}/tau"]) & (results["series/max_compactness"] > 0)
    peak_t = (tau + results["series/peak_rho"]) / 2
    axes.plot(results["series/peak_radius"][shown], peak_t[shown], ".", color=BLUE, markersize=0.8, rasterized=True)
    axes.plot([], [], color=BLUE, label="largest $2m/r$ on each")
    if "mass" in results:
        horizon_t = (results["horizon_tau"] + results["horizon_rho"]) / 2
        axes.plot(2 * results["mass"], min(horizon_t, t.max()), **STAR, label=f"horizon, {mass_label(results)}")
    axes.set(xlabel="areal radius $r$", ylabel=r"time $(\tau + \rho)/2$", title=f"Spacetime, from {len(cones)} stored cones")
    axes.set_xlim(left=0)
    axes.legend(loc="lower right")


def _field(results: Results, cone: str) -> tuple[str, str]:
    """The dataset to show, and its label. A model from outside has names of its own."""
    known = {"phi": r"scalar field $\phi$", "w": "Yang\N{EN DASH}Mills potential $w$"}
    names = [name for name in results[cone] if name not in ("tau", "rho", "r", "H", "h", "m")]
    name = next((name for name in names if name in known), names[-1])
    return name, known.get(name, name)


def snapshots(axes: Axes, results: Results) -> None:
    cones = _cones(results, CONES_AS_CURVES)
    name, label = _field(results, cones[0])
    for cone, colour in zip(cones, shades(len(cones))):
        rho = results[f"{cone}/rho"]
        shown = rho <= max(_reach(results), 2 * rho[0])
        axes.plot(rho[shown], results[f"{cone}/{name}"][shown], color=colour, label=rf"$\tau$ = {results[f'{cone}/tau']:.4g}")
    _frame_the_field(axes)
    axes.set(xlabel=r"ingoing ray $\rho$", ylabel=label, title="The field on outgoing cones")
    axes.legend()


def _frame_the_field(axes: Axes) -> None:
    """A narrow pulse on a long cone would be a spike, so this leaves out the ends on which every curve is level."""
    varied = [line.get_xdata()[1:][abs(slope) > 0.01 * abs(slope).max()] for line in axes.lines for slope in [np.diff(line.get_ydata())]]
    rho = np.concatenate(varied)
    if rho.size > 1:
        left, right = axes.dataLim.intervalx
        axes.set_xlim(max(left, rho.min() - 0.3 * np.ptp(rho)), min(right, rho.max() + 0.3 * np.ptp(rho)))


def expansion(axes: Axes, results: Results) -> None:
    tau, least = results["series/tau"], results["series/min_expansion"]
    axes.plot(tau[tau <= _reach(results)], least[tau <= _reach(results)], color=RED)
    if "mass" in results:
        axes.plot(tau[-1], least[-1], **STAR)
        axes.annotate("horizon", (tau[-1], least[-1]), (-8, 4), textcoords="offset points", horizontalalignment="right")
    axes.set(xlabel=r"cone $\tau$", ylabel=EXPANSION, ylim=(0, 1.5), title="The outward expansion")


def centre(axes: Axes, results: Results) -> None:
    """Shows the time in which the field moves, since the centre is at rest until the pulse arrives."""
    time, field = results["series/central_time"], results["series/central_field"]
    moved = np.flatnonzero(abs(field - field[0]) >= 1e-4 * np.ptp(field))
    shown = slice(max(moved[0] - 1, 0), moved[-1] + 1)
    axes.plot(time[shown], field[shown])
    axes.set(xlabel="central proper time $T$", ylabel=results.central_field, title="The field at the centre")
