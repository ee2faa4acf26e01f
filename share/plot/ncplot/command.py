"""The command line: picks the panels that a file can fill, and draws them side by side."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import evolution, parareal, radiation, spectra, studies
from .results import Refusal, Results
from .style import DOTS_PER_INCH, new_figure, save

HEADING_INCHES = 7

# Each panel, with the entry that a file needs for it, or else the task.
PANELS: dict[str, tuple[Callable[[Axes, Results], None], str]] = {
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


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise Refusal(f"{message}; see nullcone-plot --help")


def parse_arguments() -> argparse.Namespace:
    parser = Parser(prog="nullcone-plot", description="Draws what suits a file that nullcone wrote with -output.")
    parser.add_argument("-help", action="help", help=argparse.SUPPRESS)
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help="a .png or .pdf file; by default FILE with the ending .png")
    parser.add_argument("-p", "--panels", metavar="A,B", help=f"only these, in this order and with no heading: {', '.join(PANELS)}")
    parser.add_argument("--dpi", type=int, default=DOTS_PER_INCH, help="dots per inch (%(default)s)")
    arguments = parser.parse_args()
    if not 30 <= arguments.dpi <= 1200:
        parser.error("--dpi must lie between 30 and 1200")
    return arguments


def choose_output(file: Path, wanted: Path | None) -> Path:
    output = wanted or file.with_suffix(".png")
    if output.suffix.lower() not in (".png", ".pdf"):
        raise Refusal(f"cannot tell the format of {output}: end its name in .png or .pdf")
    if output.exists() and output.samefile(file):
        raise Refusal(f"the picture would replace {file} itself: give another file with -o")
    return output


def choose_panels(results: Results, wanted: str | None) -> list[str]:
    possible = [name for name, (_, need) in PANELS.items() if need in results or need == results["task"]]
    if not possible:
        raise Refusal(f"there is no picture for this result of -task {results['task']}: a newer nullcone may have one")
    chosen = wanted.split(",") if wanted else possible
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
    figure, all_axes = new_figure(len(panels))
    for axes, name in zip(all_axes, panels):
        PANELS[name][0](axes, results)
    return figure


def plot(arguments: argparse.Namespace) -> None:
    try:
        results = Results(arguments.file)
        output = choose_output(arguments.file, arguments.output)
        panels = choose_panels(results, arguments.panels)
        figure = draw(results, panels)
        if not arguments.panels:
            figure.suptitle(heading(results))
            figure.set_figwidth(max(figure.get_figwidth(), HEADING_INCHES))
    except (OSError, KeyError, RuntimeError) as error:  # what h5py raises
        raise Refusal(f"{arguments.file} is damaged or incomplete; copy or compute it again. HDF5 says: {error}") from None
    save(figure, output, arguments.dpi)
    print(f"Drew {', '.join(panels)} in {printable(str(output))}")


def printable(text: str) -> str:
    """One line, whatever a file name within it holds."""
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)


def main() -> int:
    try:
        plot(parse_arguments())
    except Refusal as refusal:
        print(f"nullcone-plot: {printable(str(refusal))}", file=sys.stderr)
        return refusal.status
    return 0
