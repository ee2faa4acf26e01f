"""Picks the panels that a file can fill, and draws them side by side."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import evolution, horizon, parareal, radiation, spectra, studies
from .results import Refusal, Results, printable
from .style import DOTS_PER_INCH, new_figure, new_tall_figure, save

HEADING_INCHES = 7

# Each panel, with the entry that a file needs for it, or else the task.
PANELS: dict[str, tuple[Callable[[Axes, Results], None], str]] = {
    "penrose": (horizon.penrose, "horizon"),
    "growth": (horizon.growth, "horizon"),
    "ringing": (horizon.ringing, "horizon"),
    "spacetime": (evolution.spacetime, "snapshots/0001"),
    "snapshots": (evolution.snapshots, "snapshots/0000"),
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
    "compactness": (studies.compactness, "threshold"),
    "outcomes": (studies.outcomes, "scan"),
    "masses": (studies.masses, "scan"),
    "critical_solution": (spectra.critical_solution, "critical_solution"),
    "modes": (spectra.modes, "critical_solution"),
    "rates": (spectra.rates, "multipliers"),
    "singular_values": (spectra.singular_values, "singular_values"),
    "contraction": (spectra.contraction, "contraction"),
    "worst_mode": (spectra.worst_mode, "worst_mode"),
}
TALL = "penrose"
BEFORE_THE_HORIZON = (
    "spacetime",
    "expansion",
    "tails",
)  # the panels of a horizon show more, so beside them these are drawn only on request


def choose_panels(results: Results, wanted: str | None) -> list[str]:
    possible = [name for name, (_, need) in PANELS.items() if need in results or need == results["task"]]
    if not possible:
        raise Refusal(f"there is no picture for this result of -task {results['task']}: a newer nullcone may have one")
    usual = [name for name in possible if "horizon" not in results or name not in BEFORE_THE_HORIZON]
    chosen = wanted.split(",") if wanted else usual
    for name in chosen:
        if name not in possible:
            raise Refusal(f"this file has no panel '{name}': choose from {', '.join(possible)}")
    return chosen


def heading(results: Results) -> str:
    options = {name: results[f"options/{name}"] for name in results["options"]}
    if options["profile_type"] == "file":
        parts = [f"table {printable(Path(options['profile_file']).name)}".replace("$", r"\$")]
    elif options["profile_type"] == "formula":
        parts = [printable(options[name]) for name in ("profile_formula", "profile_parameters") if name in options]
    else:
        parts = [options["profile_type"], rf"$\rho_0$ = {options['profile_center']}", rf"$\delta$ = {options['profile_width']}"]
    scanned = results["task"] == "scan" and options["scan_parameter"] in ("amplitude", "A")
    if "critical_amplitude" not in results and results["task"] != "mode" and not scanned:
        parts.append(f"$A$ = {options['profile_amplitude']}")
    parts += [
        value if name == "model_type" else f"{name.removeprefix('model_')} {value}"
        for name, value in options.items()
        if name.startswith("model_") and value not in ("0", "scalar")
    ]
    parts.append(f"$L$ = {options['grid_length']}" + (" and on to infinity" if options.get("grid_infinity") == "true" else ""))
    if results["task"] == "mode":
        return f"{results['resolutions/cells'][-1]} cells, seeded from {', '.join(parts)}"
    zoom = " with zoom" if options.get("grid_zoom") == "true" else ""
    grid = f"accuracy {results['accuracy']:.1g}" if "accuracy" in results else f"{options['grid_cells']} cells{zoom}"
    parts += [grid, f"{options['solver']} solver"]
    outcome = f": {results['outcome'].replace('_', ' ')}" if "outcome" in results else ""
    return ", ".join(parts) + outcome + (" (the run gave warnings)" if "warnings" in results else "")


def draw(results: Results, panels: list[str]) -> Figure:
    figure, all_axes = new_tall_figure([name == TALL for name in panels]) if TALL in panels else new_figure(len(panels))
    for axes, name in zip(all_axes, panels):
        PANELS[name][0](axes, results)
    return figure


def make(results: Results, wanted: str | None, output: Path, dpi: int | None) -> list[str]:
    """Returns the panels that it drew."""
    panels = choose_panels(results, wanted)
    figure = draw(results, panels)
    if not wanted:
        figure.suptitle(heading(results))
        figure.set_figwidth(max(figure.get_figwidth(), HEADING_INCHES))
    save(figure, output, dpi or DOTS_PER_INCH)
    return panels
