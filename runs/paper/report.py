"""Turns the runs of runs/paper/run into figures and tables, and puts both into the manual if asked to."""

from __future__ import annotations

import argparse
import re
from pathlib import Path

import defects
import physics
import timing
from experiments import Experiments, Table
from PIL import Image

from nullcone.plot.style import save

FIGURES = {
    "fields": physics.fields,
    "defects-time": defects.over_time,
    "defects-iterations": defects.over_iterations,
    "scaling": physics.scaling,
    "timelines": timing.timelines,
    "speedups": timing.speedups,
    "overheads": timing.overheads,
}
TABLES = {
    "defects-time": defects.over_time_table,
    "defects-iterations": defects.over_iterations_table,
    "scaling": physics.scaling_table,
    "machine": timing.machine_table,
    "timelines": timing.timelines_table,
    "speedups": timing.speedups_table,
    "peaks": timing.peaks_table,
    "masses": timing.masses_table,
    "overheads": timing.overheads_table,
}


def markdown(name: str, table: Table) -> str:
    header, *rows = (f"| {' | '.join(row)} |" for row in table)
    return "\n".join([f"<!-- table: {name} -->", header, "|---" * len(table[0]) + "|", *rows]) + "\n"


def publish(folder: Path, tables: dict[str, str], manual: Path) -> None:
    """Replaces each table below its mark in paper.md. A palette keeps the pictures small."""
    page = manual / "paper.md"
    text = re.sub(r"<!-- table: (\S+) -->\n(\|.*\n)*", lambda mark: tables[mark[1]], page.read_text(encoding="utf-8"))
    page.write_text(text, encoding="utf-8")
    for name in FIGURES:
        picture = Image.open(folder / f"{name}.png").convert("RGB")
        picture.quantize(256, method=Image.Quantize.MAXCOVERAGE).save(manual / "figures" / f"paper-{name}.png", optimize=True)
    print(f"Refreshed {page} and its pictures")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--cores", type=int, required=True)
    parser.add_argument("--slices", type=int, nargs="+", required=True)
    parser.add_argument("--manual", type=Path)
    arguments = parser.parse_args()
    experiments = Experiments(arguments.folder, arguments.cores, arguments.slices)

    for name, draw in FIGURES.items():
        figure = draw(experiments)
        for ending in ("png", "pdf"):
            save(figure, arguments.folder / f"{name}.{ending}")
    tables = {name: markdown(name, tabulate(experiments)) for name, tabulate in TABLES.items()}
    (arguments.folder / "tables.md").write_text("\n".join(["Timings in italics are projections.\n", *tables.values()]), encoding="utf-8")
    print(f"The figures and tables.md are in {arguments.folder}")
    if arguments.manual:
        publish(arguments.folder, tables, arguments.manual)


if __name__ == "__main__":
    main()
