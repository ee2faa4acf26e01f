"""Draws the files given, and reads the physics back from what was drawn."""

from __future__ import annotations

import io
import re
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from numpy.testing import assert_allclose

from nullcone.plot.conformal import Diagram
from nullcone.plot.data import PlotData
from nullcone.plot.picture import compose, heading


def curve(axes: Any, label: str) -> Any:
    (line,) = (line for line in axes.lines if line.get_label().startswith(label))
    return line.get_xydata().T


def spacetime(axes: Any, results: PlotData) -> None:
    """The horizon lies at r = 2M, where the track of the peak ends; in flat spacetime light moves at 45 degrees. Nothing folds over."""
    mesh = axes.collections[0].get_coordinates()
    (dr, dt), (later_dr, later_dt) = np.diff(mesh, axis=1)[:-1].T, np.diff(mesh, axis=0)[:, :-1].T
    if results["max_compactness"] > 1.1:
        assert (dr * later_dt - dt * later_dr >= 0).all()
        assert_allclose(curve(axes, "horizon")[:, 0], [2 * results["mass"], results["horizon_tau"]])
        assert np.ptp(dt) == 0 and (later_dr[axes.collections[0].get_array().reshape(mesh.shape[:2])[:-1, :-1].T > 1.1] > 0).all()
    elif results["max_compactness"] == 0:
        r, t = curve(axes, "outgoing")
        assert_allclose(t - t[0], r, atol=1e-12)
    elif "mass" in results:
        last_peak = axes.lines[-3].get_xydata()[-1]
        assert_allclose(curve(axes, "horizon")[:, 0], last_peak)
        assert_allclose(last_peak[0], 2 * results["mass"])
        assert_allclose(axes.collections[0].get_array().max(), results["max_compactness"], atol=0.02)


def trapping(axes: Any, results: PlotData) -> None:
    assert_allclose(axes.lines[0].get_ydata().max(), results["series/max_compactness"][0], rtol=0.01)
    assert axes.get_ylim()[1] > max(1, axes.lines[0].get_ydata().max())


def timeline(axes: Any, results: PlotData) -> None:
    """Measured boxes add up to the account of each stage; projected ones end at the projected time."""
    if "projected" in axes.get_title():
        assert_allclose(axes.get_xlim()[1], results["overhead/projection/seconds"])
        assert axes.get_ylim()[1] == results["slices"] - 0.5
        return
    for boxes in axes.collections:
        seconds = sum(np.ptp(box.vertices[:, 0]) for box in boxes.get_paths())
        assert_allclose(seconds, results[f"overhead/ranks/{boxes.get_label().split(',')[0]}"].sum(), atol=1e-9)


def iterations(axes: Any, results: PlotData) -> None:
    if "defects" in results:
        assert_allclose(np.nan_to_num(curve(axes, "defect")[1]), results["defects"])


def convergence(axes: Any, results: PlotData) -> None:
    x, y = np.log(curve(axes, "outer_radius"))
    assert_allclose(np.diff(y) / np.diff(x), -2, atol=0.1)


def search(axes: Any, results: PlotData) -> None:
    assert sum(len(line.get_xdata()) for line in axes.lines) == results["evolutions"]
    assert_allclose(float(axes.get_title().split()[5].replace("\N{MINUS SIGN}", "-")), results["critical_value"], rtol=0.05)
    assert all(len(line.get_xdata()) < results["evolutions"] for line in axes.lines)


def jump(axes: Any, results: PlotData) -> None:
    for line, value in zip(axes.lines, results["jump"]):
        distance, result = line.get_data()
        assert_allclose(np.median(result[distance < 0.03]), value, rtol=0.05)


def masses(axes: Any, results: PlotData) -> None:
    """No line crosses a jump."""
    values, mass = curve(axes, "black hole")
    assert_allclose(mass[np.isfinite(values)], results["runs/final_mass" if "accuracy" in results else "runs/black_hole_mass"])
    if "accuracy" in results:
        assert np.nanmax(abs(np.diff(mass))) < 0.1 < np.ptp(results["runs/final_mass"]) and "jumps" in results


def scaling(axes: Any, results: PlotData) -> None:
    for line in axes.lines:
        assert_allclose(np.polyfit(line.get_xdata(), line.get_ydata(), 1)[0], 0.374, atol=0.01)


def echoes(axes: Any, results: PlotData) -> None:
    """The field changes sign every half period."""
    x, phi = axes.lines[0].get_data()
    zeros = x[1:][(phi[1:] * phi[:-1] < 0) & (x[1:] > 2) & (x[1:] < 10)]
    assert len(zeros) >= 4
    assert_allclose(np.diff(zeros), 3.44545 / 2, atol=0.05)


def rates(axes: Any, results: PlotData) -> None:
    assert_allclose([curve(axes, kind)[1, 0] for kind in ("growing", "time shift", "phase")], [2.674, 1, 0], atol=0.05)


def contraction(axes: Any, results: PlotData) -> None:
    assert_allclose(curve(axes, "any error")[1, :2], [1, results["singular_values"][0]], rtol=1e-3)


def snapshots(axes: Any, results: PlotData) -> None:
    """Yang-Mills shows w, which is 1 or -1 at the centre."""
    if results.yang_mills:
        assert_allclose([line.get_ydata()[0] for line in axes.lines], results["snapshots/0000/w"][0])


def bondi_mass(axes: Any, results: PlotData) -> None:
    assert_allclose(curve(axes, "their sum")[1], results["initial_mass"], rtol=1e-4)


def tails(axes: Any, results: PlotData) -> None:
    for line, power in zip(axes.lines, (-3, -2)):
        x, y = np.log(line.get_xydata()[-5:].T)
        assert_allclose(np.polyfit(x, y, 1)[0], power, atol=0.03)


def lifetime(axes: Any, results: PlotData) -> None:
    x, time = axes.lines[1].get_data()
    assert_allclose(np.polyfit(x, time, 1)[0], -1 / 1.812, rtol=0.01)


def gap(axes: Any, results: PlotData) -> None:
    assert_allclose(curve(axes, "the soliton")[1], 0.828647, atol=1e-3)
    assert_allclose(curve(axes, "black holes")[1], 0.828647, rtol=0.01)


def penrose(axes: Any, results: PlotData) -> None:
    """Light runs at 45 degrees. The colours and r = M on the event horizon are the file's, and no trapped sphere lies outside it."""
    (x, y), start = curve(axes, "event horizon"), curve(axes, "initial cone")
    assert_allclose([*curve(axes, "centre")[0], x[0], *np.diff(y - x), *np.diff(start[1] - start[0])], 0, atol=1e-12)
    outer = curve(axes, "null infinity" if "late_radiation" in results else "last ray")
    assert_allclose(outer.sum(axis=0), x[1] + y[1])
    mesh, first_radius = axes.collections[:2]
    wave = results["horizon/w"] - results["horizon/w"][0] if results.yang_mills else results["horizon/r"] * results["horizon/phi"]
    if results.yang_mills:
        assert mesh.colorbar.ax.get_title() == ("$w + 1$" if results["horizon/w"][0] < 0 else "$w - 1$")
    points = mesh.get_coordinates().reshape(-1, 2).T
    nearest = np.argmin(abs(np.diff(mesh.get_coordinates()[-1])[:, 0] - y[0]))
    on_horizon = mesh.get_array().reshape(mesh.get_coordinates().shape[:2])[:, nearest]
    assert_allclose([on_horizon.min(), on_horizon.max()], [wave.min(), wave.max()], atol=0.03 * np.ptp(wave))
    assert_allclose([points[0].min(), points.sum(axis=0).max()], [0, x[1] + y[1]], atol=1e-12)
    across, up = np.vstack([path.vertices for path in first_radius.get_paths()]).T
    rho = np.interp(results["horizon/m"][-1], results["horizon/r"], results["horizon/rho"])
    assert_allclose(across[np.argmin(abs(up - across - y[0]))], Diagram(results).place(results["horizon/tau"], rho)[0], atol=0.02 * x[1])
    assert ("inside" in results) == any(line.get_label() == "edge" for line in axes.lines)
    if "inside" in results:
        apparent, edge = curve(axes, "apparent"), curve(axes, "edge")[:, ::2]
        assert (apparent[1] - apparent[0] >= y[0] - 1e-9).all() and (apparent[1] <= edge[1, 0] + 1e-9).all()
        assert_allclose(edge[1, : len(edge[1]) // 3], edge[1, 0], atol=1e-3 * x[1])
        assert_allclose(apparent[:, 0], edge[:, -1], atol=0.03 * x[1])


def growth(axes: Any, results: PlotData) -> None:
    """The event horizon is the larger of the two, and the frame holds nearly all of the growth."""
    time, size = curve(axes, "event horizon")
    assert_allclose(np.interp(axes.get_xlim(), time, size), [0, results["black_hole_mass"]], rtol=0.01)
    if "inside" in results:
        when, mass = curve(axes, "apparent")
        assert (mass <= np.interp(when, time, size) + 1e-3 * size[-1]).all()
    if "final_mass" in results:
        assert_allclose(curve(axes, "final mass")[1], results["final_mass"])


def ringing(axes: Any, results: PlotData) -> None:
    """The labels give Schwarzschild's frequency, and the curves fall one power faster than the tails that they name."""
    assert len(axes.lines) == 1 + ("late_radiation" in results)
    for line, place in zip(axes.lines, ("horizon", "infinity")):
        if f"tail_exponent_{place}" in results:
            frequency, rate, power = map(float, re.findall(r"-?\d\.\d+", line.get_label()))
            assert_allclose([frequency, rate], [0.110455, 0.104896], atol=5e-4)
            x, y = np.log(line.get_xydata()[-100:].T)
            assert_allclose(np.polyfit(x, y, 1)[0], power - 1, atol=0.15)


def check_headings(figure: Any, results: PlotData) -> None:
    """All of the heading is there, above the panels, and neither it nor a title leaves the figure."""
    (text,) = figure.texts
    assert "".join(text.get_text().split()) == "".join(heading(results).split())
    renderer = RendererAgg(1, 1, DPI)
    head, *titles = (each.get_window_extent(renderer) for each in (text, *(axes.title for axes in figure.axes if axes.get_title())))
    assert all(figure.bbox.contains(*corner) for box in (head, *titles) for corner in box.corners())
    assert all(title.y1 <= head.y0 + 1 for title in titles)


DPI = 30
EVOLUTIONS = (spacetime, snapshots, trapping, timeline, iterations, bondi_mass, tails, penrose, growth, ringing)
STUDIES = (convergence, search, jump, masses, scaling, echoes, lifetime, gap, rates, contraction)
CHECKS = {check.__name__: check for check in (*EVOLUTIONS, *STUDIES)}

warnings.simplefilter("error", UserWarning)
warnings.simplefilter("error", RuntimeWarning)
for path in sys.argv[1:]:
    file = PlotData(Path(path))
    figure, names = compose(file, None, DPI)
    figure.set_dpi(DPI)
    figure.savefig(io.BytesIO(), format="raw", dpi=DPI)
    check_headings(figure, file)
    for name, panel in zip(names, figure.axes):
        assert panel.get_title() and (not panel.axison or (panel.get_xlabel() and panel.get_ylabel())), f"{name} lacks a label"
        if name in CHECKS:
            CHECKS[name](panel, file)
    print(f"{path}: {heading(file)}\n ", *names)
