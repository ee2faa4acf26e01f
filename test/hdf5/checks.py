"""Checks of output files through h5py alone. Usage: checks.py CHECK ARGUMENTS... [+ CHECK ARGUMENTS...]..."""

from __future__ import annotations

import json
import sys
from itertools import groupby
from typing import Any

import h5py
import numpy as np

UNITS = {"1", "length", "1/length", "1/length^2", "s", "B", "B/s"}
ROUND_OFF = 1e-12  # a peak of 2m/r below this has no definite place
BULK = {"series", "snapshots", "collapse", "parareal", "echoes", "critical_solution", "worst_mode"}
BULK |= {"horizon", "apparent_horizon", "inside", "late_radiation"}


def plain(entry: Any, like: Any) -> Any:
    """An entry as the summary shows it: a table as rows, and without what is not finite."""
    if isinstance(entry, h5py.Dataset):
        value = np.asarray(entry.asstr()[()] if h5py.check_string_dtype(entry.dtype) else entry[()])
        return (np.where(np.isfinite(value), value, np.array(None)) if value.dtype.kind == "f" else value).tolist()
    if isinstance(like, list):
        rows = zip(*(plain(column, None) for column in entry.values()))
        return [{name: value for name, value in zip(entry, row) if value is not None} for row in rows]
    members = {name: plain(member, like.get(name)) for name, member in entry.items() if member.name[1:] not in BULK}
    return {name: value for name, value in members.items() if value is not None}


def mirrors(path: str, summary_path: str) -> None:
    """Outside its bulk groups the file is the summary, to the bit; and it describes itself."""
    with open(summary_path, encoding="utf-8") as text:
        summary = json.load(text)
    file = h5py.File(path)
    assert dict(file.attrs) == {"format": "nullcone", "format_version": 1}
    found = plain(file, summary)
    assert found == summary, [name for name in {*found, *summary} if found.get(name) != summary.get(name)]

    def described(name: str, entry: Any) -> None:
        assert "/" in name or "description" in entry.attrs, f"{name} has no description"
        if isinstance(entry, h5py.Dataset) and entry.dtype.kind == "f":
            assert entry.attrs.get("units") in UNITS, f"{name} has no known units"

    file.visititems(described)
    print(f"{summary['task']} mirrors its summary, and adds:", *(name for name in file if name in BULK))


def keeps(old_path: str, new_path: str) -> None:
    """Every entry of an old file is in a new one of the same case, with its type, dimensions and units."""
    new = h5py.File(new_path)

    def kept(name: str, old: Any) -> None:
        assert name in new, f"{name} is gone"
        if isinstance(old, h5py.Dataset):
            assert (old.dtype, old.ndim, old.attrs.get("units")) == (new[name].dtype, new[name].ndim, new[name].attrs.get("units")), name

    h5py.File(old_path).visititems(kept)
    print("nothing of version 1 is lost")


def near(name: str, found: Any, exact: Any, tolerance: float) -> None:
    error = abs(found - exact).max() / abs(np.asarray(exact)).max()
    assert error <= tolerance, f"{name} is off by {error:.2g} of its largest value"


def weak(path: str) -> None:
    """A weak field obeys r phi = F(rho) - F(tau), with F = rho phi(0, rho) / 2, on flat spacetime. The grid's error is below 1e-3."""
    file = h5py.File(path)
    amplitude, centre, length = (float(file["options"][name][()]) for name in ("profile_amplitude", "profile_center", "grid_length"))

    def wave(rho: Any, derivative: int = 0, step: float = 1e-4) -> Any:
        if derivative:
            return (wave(rho + step, derivative - 1) - wave(rho - step, derivative - 1)) / (2 * step)
        return amplitude * rho**4 / (1 + rho**3) * np.exp(-((rho - centre) ** 2)) / 2

    def cone(tau: float, rho: Any) -> dict[str, Any]:
        r, big_phi = (rho - tau) / 2, 2 * wave(rho, 1)
        phi = np.append(big_phi[0], (wave(rho[1:]) - wave(tau)) / r[1:])
        density = (big_phi - phi) ** 2 / 2
        m = np.append(0, np.cumsum((density[1:] + density[:-1]) / 2 * np.diff(r)))
        return {"rho": rho, "r": r, "Phi": big_phi, "phi": phi, "H": 1, "h": 1, "m": m}

    for snapshot in file["snapshots"].values():
        tau = snapshot["tau"][()]
        for name, exact in cone(tau, np.linspace(tau, length, len(snapshot["rho"]))).items():
            near(snapshot[name].name, snapshot[name][()], exact, 1e-3)
    print("snapshots are exact:", *file["snapshots/0000"])

    series = {name: column[::64] for name, column in file["series"].items()}
    tau = series["tau"]
    cones = [cone(at, np.linspace(at, length, 4000)) for at in tau]
    compactness = np.array([2 * c["m"][1:] / c["r"][1:] for c in cones])
    peaks = 1 + compactness.argmax(axis=1)
    columns = {
        "tau": np.arange(len(tau)) * 64 * length / int(file["options/grid_cells"][()]),
        "central_time": tau,
        "central_field": 2 * wave(tau, 1),
        "central_curvature": -8 * wave(tau, 2) ** 2,
        "max_compactness": compactness.max(axis=1),
        "peak_rho": np.array([c["rho"][peak] for c, peak in zip(cones, peaks)]),
        "peak_radius": np.array([c["r"][peak] for c, peak in zip(cones, peaks)]),
        "min_expansion": np.sqrt(2 * (1 - compactness.max(axis=1))),
        "outer_radius": (length - tau) / 2,
        "outer_mass": np.array([c["m"][-1] for c in cones]),
    }
    for name, found in series.items():
        tolerance = {"peak_rho": 3e-3, "peak_radius": 3e-3, "min_expansion": 1e-9}.get(name, 1e-3)  # a peak is placed to within a cell
        compared = columns["max_compactness"] > ROUND_OFF if name.startswith("peak") else ...
        near(name, found[compared], columns[name][compared], tolerance)
    print("series are exact:", *series)


def agree(serial_path: str, *paths: str) -> None:
    """Snapshots and series agree to 1e-8 of the largest value that each quantity takes in the run."""

    def quantities(path: str) -> dict[str, Any]:
        file = h5py.File(path)
        series = {f"series/{name}": column[()] for name, column in file["series"].items()}
        for name in ("series/peak_rho", "series/peak_radius"):
            series[name] *= series["series/max_compactness"] > ROUND_OFF
        return series | {name: np.hstack([cone[name][()] for cone in file["snapshots"].values()]) for name in file["snapshots/0000"]}

    serial = quantities(serial_path)
    for path in paths:
        for name, values in quantities(path).items():
            near(f"{name} of {path}", values, serial[name], 1e-8)
        print(f"{path} agrees with {serial_path} on {len(serial['tau'])} snapshots and the series")


def cones(path: str) -> None:
    file = h5py.File(path)
    times = [snapshot["tau"][()] for snapshot in file["snapshots"].values()]
    print("cones:", *("last" if tau == file["series/tau"][-1] else f"{tau:.10g}" for tau in times))


def close_up(path: str) -> None:
    """The stored cones follow 2m/r up to the horizon in small steps."""
    peaks = np.array([(2 * cone["m"][1:] / cone["r"][1:]).max() for cone in h5py.File(path)["collapse"].values()])
    assert len(peaks) >= 50 and peaks[-1] > 0.8 and np.diff(peaks).max() < 0.1, peaks
    print("the collapse is stored closely")


def flat(path: str) -> None:
    """A weak field leaves H = h = 1, however the rays lie."""
    for snapshot in h5py.File(path)["snapshots"].values():
        near(snapshot.name, np.append(snapshot["H"], snapshot["h"]), 1, 1e-4)
    print("H and h are 1 on uneven rays")


def horizons(path: str) -> None:
    """2m/r is 1 on the apparent horizon, which lies within the event horizon; the cones inside end trapped, at the depth."""
    file = h5py.File(path)
    event, apparent = ({name: column[()] for name, column in file[group].items()} for group in ("horizon", "apparent_horizon"))
    near("2m/r", 2 * apparent["m"] / apparent["r"], 1, 1e-5)
    assert (apparent["r"] < np.interp(apparent["rho"], event["rho"], event["r"]) + 1e-3).all()
    near("the last mass", event["m"][-1], file["black_hole_mass"][()], 1e-6)
    ends = np.array([[cone[name][-1] for name in ("r", "dr_drho")] for cone in file["inside"].values()])
    near("the depth", ends[8:, 0], 0.2 * event["r"][-1], 1e-6)
    assert (ends[:-1, 1] < 0).all()
    print("the horizons and the inside fit together:", *event)


def option(path: str, name: str) -> None:
    print(f"{name}:", ascii(h5py.File(path)["options"][name].asstr()[()]))


for separator, words in groupby(sys.argv[1:], lambda word: word == "+"):
    if not separator:
        check, *arguments = words
        globals()[check](*arguments)
