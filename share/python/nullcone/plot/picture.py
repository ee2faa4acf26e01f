"""Picks the panels that a file can fill, and draws them side by side."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..errors import InputError
from ..files import Group
from . import charge, evolution, horizon, parareal, radiation, spectra, studies
from .data import PlotData, printable
from .style import DOTS_PER_INCH, new_figure, new_tall_figure, save, set_headings

# Each panel, with the entry that a file needs for it, or else the task.
PANELS: dict[str, tuple[Callable[[Axes, PlotData], None], str]] = {
    "penrose": (horizon.penrose, "horizon"),
    "growth": (horizon.growth, "horizon"),
    "ringing": (horizon.ringing, "horizon"),
    "inflation": (charge.inflation, "inflation_rate"),
    "spacetime": (evolution.spacetime, "snapshots/0001"),
    "snapshots": (evolution.snapshots, "snapshots/0000"),
    "trapping": (evolution.trapping, "snapshots/0000"),
    "expansion": (evolution.expansion, "series"),
    "centre": (evolution.centre, "series"),
    "radiation": (radiation.field, "radiation"),
    "bondi_mass": (radiation.bondi_mass, "radiation"),
    "tails": (radiation.tails, "radiation"),
    "slices": (parareal.slice_errors, "parareal"),
    "iterations": (parareal.iterations, "parareal"),
    "timeline": (parareal.timeline, "parareal/events/stage"),
    "overheads": (parareal.overheads, "parareal/events/stage"),
    "convergence": (studies.convergence, "orders"),
    "scaling": (studies.scaling, "mass_scaling"),
    "wiggle": (studies.wiggle, "mass_scaling"),
    "echoes": (studies.echoes, "echoes"),
    "lifetime": (studies.lifetime, "lifetime_scaling"),
    "gap": (studies.gap, "lifetime_scaling"),
    "search": (studies.search, "threshold"),
    "jump": (studies.jump, "jump"),
    "compactness": (studies.compactness, "threshold"),
    "outcomes": (studies.outcomes, "scan"),
    "masses": (studies.masses, "scan"),
    "extremality": (charge.extremality, "runs/black_hole_charge"),
    "critical_solution": (spectra.critical_solution, "critical_solution"),
    "modes": (spectra.modes, "critical_solution"),
    "rates": (spectra.rates, "multipliers"),
    "singular_values": (spectra.singular_values, "singular_values"),
    "contraction": (spectra.contraction, "contraction"),
    "worst_mode": (spectra.worst_mode, "worst_mode"),
}
TALL = "penrose"
AT_ONCE = 1e-6  # in units of its mass; a hole that forms sooner leaves the centre no time to move


def _on_request(results: PlotData) -> set[str]:
    """The panels that say little about this file, or less than another does."""
    at_once = "snapshots/0000" in results and "mass" in results and results["horizon_tau"] < AT_ONCE * results["mass"]
    cases = (
        ("horizon" in results, {"spacetime", "expansion", "tails"}),
        ("jump" in results, {"compactness"}),
        ("inflation_rate" in results, {"ringing"}),
        (results["task"] != "scan", {"extremality"}),
        (not (results.past_trapped or at_once), {"trapping"}),
        (results.past_trapped and "snapshots/0000" in results, {"expansion"}),
        (at_once, {"expansion", "centre"}),
    )
    return {name for applies, names in cases if applies for name in names}


def choose_panels(results: PlotData, wanted: str | None) -> list[str]:
    possible = [name for name, (_, need) in PANELS.items() if need in results or need == results["task"]]
    if not possible:
        raise InputError(f"this result of -task {results['task']} has no picture: it needs the file of -output, or a newer nullcone")
    usual = [name for name in possible if name not in _on_request(results)]
    chosen = wanted.split(",") if wanted else usual
    for name in chosen:
        if name not in possible:
            raise InputError(f"this file has no panel '{name}': choose from {', '.join(possible)}")
    return chosen


def heading(results: PlotData) -> str:
    """It leaves out the parameter that the task varies, whose option is only where that starts."""
    options = {name: results[f"options/{name}"] for name in results["options"]}
    varied = results.varied

    def values(*names: str) -> list[str]:
        return [f"${results.symbol(name)}$ = {options[f'profile_{name}']}" for name in names if name != varied]

    if options["profile_type"] == "file":
        parts = [f"table {printable(Path(options['profile_file']).name)}".replace("$", r"\$")]
    elif options["profile_type"] == "formula":
        pairs = [[word.strip() for word in pair.split("=")] for pair in options.get("profile_parameters", "").split(",") if pair.strip()]
        parts = [printable(text) for text in (options["profile_formula"], *(" = ".join(pair) for pair in pairs if pair[0] != varied))]
    else:
        parts = [options["profile_type"], *values("center", "width")]
    parts += values("amplitude")
    if options.get("profile_surface") == "slice":
        velocity = f" with velocity {printable(options['profile_velocity'])}" if "profile_velocity" in options else ""
        parts.append(f"at $t$ = 0 in the {options['profile_radius']} radius{velocity}")
    if "profile_formula_imaginary" in options:
        parts.append(f"plus $i$ ({printable(options['profile_formula_imaginary'])})")
    if options.get("profile_wavenumber", "0") != "0" and varied != "wavenumber":
        parts.append(f"$k$ = {options['profile_wavenumber']}")
    parts += [
        value if name == "model_type" else f"{name.removeprefix('model_')} {value}"
        for name, value in options.items()
        if name.startswith("model_") and value not in ("0", "scalar") and name != varied
    ]
    parts.append(f"$L$ = {options['grid_length']}" + (" and on to infinity" if options.get("grid_infinity") == "true" else ""))
    if results["task"] == "mode":
        return f"{results['resolutions/cells'][-1]} cells, seeded from {', '.join(parts)}"
    zoom = " with zoom" if options.get("grid_zoom") == "true" else ""
    grid = f"accuracy {results['accuracy']:.1g}" if "accuracy" in results else f"{options['grid_cells']} cells{zoom}"
    parts += [grid, f"{options['solver']} solver"]
    outcome = f": {results['outcome'].replace('_', ' ')}" if "outcome" in results else ""
    return ", ".join(parts) + outcome + (" (the run gave warnings)" if "warnings" in results else "")


def _lay_out(panels: list[str], **how: Any) -> tuple[Figure, list[Axes]]:
    return new_tall_figure([name == TALL for name in panels], **how) if TALL in panels else new_figure(len(panels), **how)


def draw(results: PlotData, panels: list[str], all_axes: Sequence[Axes]) -> None:
    for axes, name in zip(all_axes, panels):
        PANELS[name][0](axes, results)


def draw_into(entries: Group, given: Any, wanted: str | Sequence[str] | None) -> Any:
    """Result.plot(), which keeps the user's style."""
    if isinstance(given, str) and wanted is None:
        given, wanted = None, given
    results = PlotData(entries)
    panels = choose_panels(results, wanted if wanted is None or isinstance(wanted, str) else ",".join(wanted))
    if given is None:
        from matplotlib import pyplot

        all_axes = _lay_out(panels, create=pyplot.figure)[1]
        given = all_axes[0] if len(panels) == 1 else all_axes
    if wanted and len(panels) > np.size(given):
        raise InputError(f"there are {len(panels)} panels for {np.size(given)} axes: give as many of each")
    draw(results, panels, list(np.ravel(given)))
    return given


def compose(results: PlotData, wanted: str | None, dpi: int) -> tuple[Figure, list[str]]:
    panels = choose_panels(results, wanted)
    figure, all_axes = _lay_out(panels)
    draw(results, panels, all_axes)
    set_headings(figure, None if wanted else heading(results), dpi)
    return figure, panels


def make(results: PlotData, wanted: str | None, output: Path, dpi: int | None) -> list[str]:
    """Returns the panels that it drew."""
    figure, panels = compose(results, wanted, dpi or DOTS_PER_INCH)
    save(figure, output, dpi or DOTS_PER_INCH)
    return panels
