"""Draws the files given, and reads the physics back from what was drawn."""

from __future__ import annotations

import io
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from ncplot.picture import choose_panels, draw, heading
from ncplot.results import Results
from numpy.testing import assert_allclose


def curve(axes: Any, label: str) -> Any:
    (line,) = (line for line in axes.lines if line.get_label().startswith(label))
    return line.get_xydata().T


def spacetime(axes: Any, results: Results) -> None:
    """The horizon lies at r = 2M, where the track of the peak ends; in flat spacetime light moves at 45 degrees."""
    r, t = curve(axes, "outgoing")
    if results["max_compactness"] == 0:
        assert_allclose(t - t[0], r, atol=1e-12)
    elif "mass" in results:
        last_peak = axes.lines[-3].get_xydata()[-1]
        assert_allclose(curve(axes, "horizon")[:, 0], last_peak)
        assert_allclose(last_peak[0], 2 * results["mass"])
        assert_allclose(axes.collections[0].get_array().max(), results["max_compactness"], atol=0.02)


def timeline(axes: Any, results: Results) -> None:
    """Measured boxes add up to the account of each stage; projected ones end at the projected time."""
    if "projected" in axes.get_title():
        assert_allclose(axes.get_xlim()[1], results["overhead/projection/seconds"])
        assert axes.get_ylim()[1] == results["slices"] - 0.5
        return
    for boxes in axes.collections:
        seconds = sum(np.ptp(box.vertices[:, 0]) for box in boxes.get_paths())
        assert_allclose(seconds, results[f"overhead/ranks/{boxes.get_label().split(',')[0]}"].sum(), atol=1e-9)


def iterations(axes: Any, results: Results) -> None:
    if "defects" in results:
        assert_allclose(np.nan_to_num(curve(axes, "defect")[1]), results["defects"])


def convergence(axes: Any, results: Results) -> None:
    x, y = np.log(curve(axes, "outer_radius"))
    assert_allclose(np.diff(y) / np.diff(x), -2, atol=0.1)


def search(axes: Any, results: Results) -> None:
    assert sum(len(line.get_xdata()) for line in axes.lines) == results["evolutions"]


def scaling(axes: Any, results: Results) -> None:
    for line in axes.lines:
        assert_allclose(np.polyfit(line.get_xdata(), line.get_ydata(), 1)[0], 0.374, atol=0.01)


def echoes(axes: Any, results: Results) -> None:
    """The field changes sign every half period."""
    x, phi = axes.lines[0].get_data()
    zeros = x[1:][(phi[1:] * phi[:-1] < 0) & (x[1:] > 2) & (x[1:] < 10)]
    assert len(zeros) >= 4
    assert_allclose(np.diff(zeros), 3.44545 / 2, atol=0.05)


def rates(axes: Any, results: Results) -> None:
    assert_allclose([curve(axes, kind)[1, 0] for kind in ("growing", "time shift", "phase")], [2.674, 1, 0], atol=0.05)


def contraction(axes: Any, results: Results) -> None:
    assert_allclose(curve(axes, "any error")[1, :2], [1, results["singular_values"][0]], rtol=1e-3)


def snapshots(axes: Any, results: Results) -> None:
    """Yang-Mills shows w, which is 1 at the centre."""
    if results.yang_mills:
        assert_allclose([line.get_ydata()[0] for line in axes.lines], 1)


def bondi_mass(axes: Any, results: Results) -> None:
    assert_allclose(curve(axes, "their sum")[1], results["initial_mass"], rtol=1e-4)


def tails(axes: Any, results: Results) -> None:
    for line, power in zip(axes.lines, (-3, -2)):
        x, y = np.log(line.get_xydata()[-5:].T)
        assert_allclose(np.polyfit(x, y, 1)[0], power, atol=0.03)


def lifetime(axes: Any, results: Results) -> None:
    x, time = axes.lines[1].get_data()
    assert_allclose(np.polyfit(x, time, 1)[0], -1 / 1.812, rtol=0.01)


def gap(axes: Any, results: Results) -> None:
    assert_allclose(curve(axes, "the soliton")[1], 0.828647, atol=1e-3)
    assert_allclose(curve(axes, "black holes")[1], 0.828647, rtol=0.01)


EVOLUTIONS = (spacetime, snapshots, timeline, iterations, bondi_mass, tails)
CHECKS = {check.__name__: check for check in (*EVOLUTIONS, convergence, search, scaling, echoes, lifetime, gap, rates, contraction)}

warnings.simplefilter("error", UserWarning)
warnings.simplefilter("error", RuntimeWarning)
for path in sys.argv[1:]:
    file = Results(Path(path))
    names = choose_panels(file, None)
    figure = draw(file, names)
    figure.savefig(io.BytesIO(), format="raw", dpi=30)
    for name, panel in zip(names, figure.axes):
        assert panel.get_title() and panel.get_xlabel() and panel.get_ylabel(), f"{name} lacks a label"
        if name in CHECKS:
            CHECKS[name](panel, file)
    print(f"{path}: {heading(file)}\n ", *names)
