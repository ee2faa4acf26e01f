"""Panels of -horizon_cross."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.patheffects import withStroke

from .conformal import Diagram
from .data import Array, PlotData
from .evolution import mass_label
from .style import BLUE, GREEN, GREY, SKY, positive

MESH = 300
TEETH = 22
RADII = (1, 2, 3, 4, 6, 10, 20)  # in units of the mass
WAVE_COLOURS = LinearSegmentedColormap.from_list("wave", [SKY, "white", "#F0B440"], 255)  # an odd number, so that 0 is white
DARK_RED = "#9E2A0B"  # which shows on those
HALO = [withStroke(linewidth=2.5, foreground="white", alpha=0.6)]
EVEN_TIME = 100  # in units of the mass; the axis of a long tail turns logarithmic from here on


def _mass(results: PlotData) -> float:
    return float(next((results[key] for key in ("final_mass", "black_hole_mass") if key in results), results["horizon/m"][-1]))


def _write(axes: Axes, text: str, point: Array, angle: float = 0, lift: float = 0, **style: Any) -> None:
    """Text along a line at an angle, lifted off it by some points."""
    offset = lift * np.array([-np.sin(np.radians(angle)), np.cos(np.radians(angle))])
    style = {"ha": "center", "va": "center", "annotation_clip": False, **style}
    axes.annotate(text, point, offset, textcoords="offset points", rotation=angle, rotation_mode="anchor", **style)


def _between(line: Array, share: float) -> Array:
    return np.asarray(line[:, 0] + share * (line[:, -1] - line[:, 0]))


def _walk(curve: Array, shares: Array) -> Array:
    """The points at shares of the length of a curve."""
    length = np.append(0, np.hypot(*np.diff(curve)).cumsum())
    return np.array([np.interp(shares * length[-1], length, values) for values in curve])


def _draw_bounds(axes: Axes, diagram: Diagram, infinity: bool) -> None:
    first, last, last_ray = diagram.cones[0].tau, diagram.cones[-1].tau, diagram.horizon.rho[-1]
    last_on_ray = diagram.edge[0].tau if diagram.edge else last
    centre, start = np.array([first, last]), "initial cone" if first == 0 else "first stored cone"
    end = "null infinity" if infinity else rf"last ray, $\rho$ = {last_ray:.4g}"
    bounds = (
        ("centre, $r = 0$", diagram.place(centre, centre), 90, 9),
        (start, diagram.place(first, np.array([first, last_ray])), 45, -9),
        (end, diagram.place(np.array([first, last_on_ray]), last_ray), -45, 9),
    )
    for label, line, angle, lift in bounds:
        axes.plot(*line, color="black", linewidth=1, label=label)
        _write(axes, label, _between(line, 0.5), angle, lift)


def _draw_wave(axes: Axes, x: Array, y: Array, wave: Array, label: str) -> None:
    most = np.quantile(abs(wave), 0.999)
    colours = axes.pcolormesh(x, y, wave, shading="gouraud", cmap=WAVE_COLOURS, vmin=-most, vmax=most, rasterized=True)
    bar = axes.figure.colorbar(colours, cax=axes.inset_axes((0.62, 0.06, 0.33, 0.018)), orientation="horizontal")
    bar.ax.set_title(label)
    bar.ax.tick_params(labelsize="small")


def _draw_radii(axes: Axes, diagram: Diagram, x: Array, y: Array, radius: Array) -> None:
    """Those that have room for a label on a cone below the horizon. They stop on the last ray that all cones outside have."""
    u, v = (y - x) / 2, (y + x) / 2
    row = np.searchsorted(u[-1], 0.4 * u[-1, 0] + 0.6 * diagram.g(diagram.horizon.tau))
    levels: list[int] = []
    taken, room = 0.0, 0.07 * x.max()
    for level in RADII:
        point = np.array([np.interp(level, radius[:, row], values[:, row]) for values in (x, y)])
        if taken + room < point[0] < x[-1, row] - room / 2:
            name = ("" if levels else "$r$ = ") + f"{level if level > 1 else ''}$M$"
            axes.annotate(name, point, (3, 0), textcoords="offset points", va="top", color=GREY, size="small")
            taken = point[0] + (0 if levels else room / 2)
            levels.append(level)
    sparse = v > diagram.g(min(cone.rho[-1] for cone in [*diagram.outside, diagram.horizon]))
    if levels:
        axes.contour(x, y, np.where(sparse, np.nan, radius), levels, colors=GREY, linewidths=0.5)


def _draw_edge(axes: Axes, diagram: Diagram, results: PlotData) -> None:
    edge = diagram.ends(diagram.edge)
    zigzag = _walk(edge, np.linspace(0, 1, 2 * TEETH + 1))
    zigzag[1, 1::2] += 0.5 * np.ptp(edge[0]) / TEETH
    axes.plot(*zigzag, color="black", linewidth=1, label="edge", solid_joinstyle="miter")
    depth = diagram.edge[-1].r[-1] / _mass(results)
    singular = depth < 1.1 and "inner_horizon_radius" not in results
    label = f"{'edge of the singularity' if singular else 'end of the cones'}, $r$ = {depth:.2g}$M$"
    _write(axes, label, np.array([edge[0].min() + 0.03 * np.ptp(edge[0]), zigzag[1].max()]), lift=9, ha="left")


def _draw_gap(axes: Axes, diagram: Diagram) -> None:
    """The last cone, beyond which nothing is known."""
    last = diagram.cones[-1]
    line = diagram.place(last.tau, last.rho[[0, -1]])
    if diagram.inside:
        axes.plot(*line, ":", color="black", linewidth=0.8)
    clear = diagram.g(last.tau) - diagram.g(diagram.horizon.tau) > 0.1 * line[0, 1]  # of the horizon's label
    _write(axes, "not\ncomputed", _between(line, 0.3), 45, 14 if clear else 32, color=GREY, size="small", linespacing=0.9)


def _apparent_horizon(results: PlotData) -> Array:
    """tau and rho. The file's curve stops where it turns timelike, so the cones after that add their points."""
    points = np.array([results["apparent_horizon/tau"], results["apparent_horizon/rho"]])
    for name in results["inside"]:
        tau, rho, spread = (results[f"inside/{name}/{column}"] for column in ("tau", "rho", "dr_drho"))
        if tau > points[0, 0] and spread[-1] < 0:
            j = np.flatnonzero(spread >= 0)[-1]
            points = np.column_stack([(tau, np.interp(0, spread[[j + 1, j]], rho[[j + 1, j]])), points])
    return points


def _draw_trapped(axes: Axes, diagram: Diagram, results: PlotData) -> None:
    apparent = diagram.place(*_apparent_horizon(results))
    corner = diagram.ends([diagram.horizon])
    trapped = np.hstack([apparent, corner, diagram.ends(diagram.inside)])
    axes.fill(*trapped, color="black", alpha=0.13, linewidth=0, label="trapped", zorder=1.5)
    axes.plot(*apparent, color=DARK_RED, linewidth=1.6, label="apparent horizon", zorder=3)
    lowest = apparent[:, apparent[1].argmin()]
    height = np.interp(lowest[0], *diagram.ends(diagram.inside[::-1])) - lowest[1]
    if height > 0.1 * corner[0, 0]:
        _write(axes, "trapped", lowest + np.array([0, 0.45 * height]))
    before, point, after = _walk(apparent[:, : apparent[1].argmin() + 1], np.array([0.25, 0.45, 0.65])).T
    angle = np.degrees(np.arctan2(*(after - before)[::-1]))
    _write(axes, "apparent\nhorizon", point, angle, -15, color=DARK_RED, linespacing=0.9, path_effects=HALO)


def penrose(axes: Axes, results: PlotData) -> None:
    diagram, mass = Diagram(results), _mass(results)
    x, y, r, wave = diagram.mesh(MESH)
    _draw_wave(axes, x, y, wave, rf"$r\,({results.phi} {-diagram.level:+.3g})$" if diagram.level else results.wave)
    _draw_radii(axes, diagram, x, y, r / mass)
    _draw_bounds(axes, diagram, "late_radiation" in results)
    horizon = diagram.place(diagram.horizon.tau, diagram.horizon.rho[[0, -1]])
    axes.plot(*horizon, color="black", linewidth=1.6, label="event horizon", zorder=2.5)
    _write(axes, "event horizon", _between(horizon, 0.21), 45, 8)
    _draw_gap(axes, diagram)
    if diagram.edge:
        _draw_edge(axes, diagram, results)
    if "apparent_horizon/tau" in results:
        _draw_trapped(axes, diagram, results)
    axes.use_sticky_edges = False
    axes.margins(0.06)
    axes.set(aspect="equal", title=f"Penrose diagram from {len(diagram.cones)} cones, {mass_label(results)}")
    axes.set_axis_off()


def growth(axes: Axes, results: PlotData) -> None:
    """Ends a while after the horizon has come within 0.5 % of its last size."""
    time, size = results["horizon/advanced_time"], results["horizon/r"] / 2
    axes.plot(time, size, color="black", label="event horizon, $r/2$")
    if "apparent_horizon/m" in results:
        axes.plot(results["apparent_horizon/advanced_time"], results["apparent_horizon/m"], color=DARK_RED, label="apparent horizon, $m$")
    if "final_mass" in results:
        axes.axhline(results["final_mass"], color=GREY, linestyle="--", linewidth=0.8, label=f"final mass, {results['final_mass']:.6g}")
    grown = time[np.argmax(size >= 0.995 * size[-1])]
    axes.set(xlim=(time[0], min(time[-1], grown + 0.5 * (grown - time[0]))), ylim=(0, 1.1 * max(size[-1], _mass(results))))
    axes.set(xlabel="advanced time $v$", ylabel="mass", title="The growth of the black hole")
    axes.legend(loc="lower right")


def _fits(results: PlotData, place: str) -> str:
    suffix, fits = "_infinity" if place == "infinity" else "", []
    if f"ringdown_frequency{suffix}" in results:
        frequency, rate = (_mass(results) * results[f"ringdown_{name}{suffix}"] for name in ("frequency", "rate"))
        fits.append(rf"$M\omega = {frequency:.4f} - {rate:.4f}\,i$")
    if f"tail_exponent_{place}" in results:
        fits.append(f"field $\\sim t^{{{results[f'tail_exponent_{place}']:.2f}}}$")
    return ":\n" + ", ".join(fits) if fits else ""


def _draw_signal(axes: Axes, time: Array, rate: Array, **style: Any) -> None:
    shown = np.maximum.accumulate(abs(rate)) >= 1e-3 * abs(rate).max()
    axes.semilogy(time[shown] - time[abs(rate).argmax()], positive(abs(rate[shown])), **style)


def _squeeze_the_tail(axes: Axes) -> None:
    end = axes.dataLim.x1
    if end > 4 * EVEN_TIME:
        axes.set_xscale("function", functions=(lambda t: np.arcsinh(t / EVEN_TIME), lambda x: EVEN_TIME * np.sinh(x)))
        ticks = [0, 50, 100, 200, 500, 1000, 2000] if end < 5000 else [0, *10 ** np.arange(2, 9)]
        axes.set_xticks([tick for tick in ticks if tick <= end])


def ringing(axes: Axes, results: PlotData) -> None:
    """Shows rates, since they have no constant to subtract. The power of a tail is that of the field itself."""
    mass = _mass(results)
    name, far, unit = ("w", r"M\,|\partial_u w|", mass) if results.yang_mills else (r"\phi", r"|\partial_u (r\phi)|", 1)
    label = rf"$M\,|\partial_v {name}|$ on the horizon" + _fits(results, "horizon")
    _draw_signal(axes, results["horizon/advanced_time"] / mass, mass * results["horizon/field_rate"], color=BLUE, label=label)
    if "late_radiation" in results:
        label = f"${far}$ at infinity" + _fits(results, "infinity")
        _draw_signal(axes, results["late_radiation/bondi_time"] / mass, unit * results["late_radiation/news"], color=GREEN, label=label)
    _squeeze_the_tail(axes)
    axes.set(xlabel="time $t/M$ since the strongest signal", ylabel="rate of the field", title="The ringing and the tail")
    axes.set_xmargin(0)
    axes.legend(loc="upper right")
