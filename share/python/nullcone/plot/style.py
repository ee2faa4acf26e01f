"""The look of all figures, and how they are saved."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator

from ..errors import WriteError
from .data import Array

# Okabe and Ito's colours, which the colour-blind can tell apart.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY, YELLOW = COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#F0E442")
GREY = "#666666"
PANEL_INCHES = (4.6, 3.4)
DOTS_PER_INCH = 150
HEADING_INCHES = 7  # the least width of a figure with a heading
TITLE_INCHES = 3.8
# What a line is made of, from the best places to break it to the worst: clauses, words, terms, signs. Mathematics stays whole.
SIGN = r"(?:\\\$|\$[^$]*\$|.)"
PIECES = (rf"{SIGN}+?(?:[,:] |$)", rf"{SIGN}+?(?: |$)", rf"{SIGN}+?(?:(?<![\d.]e)[-+*/]|$)", SIGN)

STYLE = {
    "axes.formatter.limits": (-3, 5),
    "axes.formatter.use_mathtext": True,
    "axes.prop_cycle": mpl.cycler(color=COLOURS),
    "axes.titlesize": "medium",
    "figure.titlesize": "medium",
    "font.family": "STIXGeneral",
    "font.size": 11,
    "legend.edgecolor": "none",
    "legend.fontsize": "small",
    "legend.labelspacing": 0.3,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "mathtext.fontset": "stix",
    "pdf.fonttype": 42,  # journals refuse the default, Type 3
    "text.usetex": False,  # the labels are written for mathtext
    "xtick.direction": "in",
    "xtick.top": True,
    "ytick.direction": "in",
    "ytick.right": True,
}


def _own_figure(**settings: Any) -> Figure:
    """It changes matplotlib's defaults, so it is for programs of our own."""
    mpl.rcParams.update(STYLE)
    return Figure(**settings)


def new_figure(panels: int, columns: int | None = None, create: Callable[..., Figure] = _own_figure) -> tuple[Figure, list[Axes]]:
    columns = columns or (panels if panels <= 3 else min(-(-panels // 2), 4))
    rows = -(-panels // columns)
    figure = create(figsize=(columns * PANEL_INCHES[0], rows * PANEL_INCHES[1]), constrained_layout=True)
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(panels)]


def new_tall_figure(tall: list[bool], create: Callable[..., Figure] = _own_figure) -> tuple[Figure, list[Axes]]:
    """Two rows, filled column by column. A tall panel has a column to itself."""
    cells, free = [], 0
    for both in tall:
        free += both and free % 2
        cells.append((slice(None) if both else free % 2, free // 2))
        free += 1 + both
    columns = cells[-1][1] + 1
    figure = create(figsize=(columns * PANEL_INCHES[0], 2 * PANEL_INCHES[1]), constrained_layout=True)
    grid = figure.add_gridspec(2, columns)
    return figure, [figure.add_subplot(grid[cell]) for cell in cells]


def _wrap(text: Text, inches: float, dpi: int) -> None:
    """Matplotlib's own wrapping breaks only at spaces, which a formula may lack, and also within mathematics."""
    renderers = [RendererAgg(1, 1, dots) for dots in (dpi, 600)]  # a PNG rounds each letter to its dots, and a PDF does not

    def fits(line: str) -> bool:
        font, math = text.get_fontproperties(), "$" in line.replace(r"\$", "")
        return all(each.get_text_width_height_descent(line, font, math)[0] <= inches * each.dpi for each in renderers)

    def split(part: str, level: int) -> list[str]:
        if level == len(PIECES) or fits(part):
            return [part]
        return [piece for smaller in re.findall(PIECES[level], part) for piece in split(smaller, level + 1)]

    lines: list[str] = []
    for piece in split(text.get_text(), 0):
        if lines and fits(lines[-1] + piece):
            lines[-1] += piece
        else:
            lines.append(piece)
    text.set_text("\n".join(line.rstrip() for line in lines))


def set_headings(figure: Figure, heading: str | None, dpi: int) -> None:
    """Breaks the heading and the titles into lines that fit. The figure grows by the further lines of the heading."""
    for axes in figure.axes:
        if axes.get_title():
            _wrap(axes.title, TITLE_INCHES, dpi)
    if heading:
        figure.set_figwidth(max(figure.get_figwidth(), HEADING_INCHES))
        text = figure.suptitle(heading)
        _wrap(text, figure.get_figwidth() - 0.3, dpi)
        figure.set_figheight(figure.get_figheight() + text.get_text().count("\n") * 1.3 * text.get_fontsize() / 72)


def shades(count: int) -> Any:
    """Colours for curves that have an order, from dark to light."""
    return mpl.colormaps["viridis"](np.linspace(0, 0.85, count))


def positive(values: Array) -> Array:
    """What a logarithmic axis can show; the rest leaves a gap."""
    return np.where(np.isfinite(values) & (values > 0), values, np.nan)


def whole_ticks(axis: Any) -> None:
    axis.set_major_locator(MaxNLocator(nbins=8, integer=True, min_n_ticks=1))


def save(figure: Figure, path: Path, dpi: int = DOTS_PER_INCH) -> None:
    """The file appears whole or not at all."""
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix[1:].lower(), dpi=dpi)
    temporary = path.with_name(f".nullcone-{os.getpid()}.tmp")
    try:
        temporary.write_bytes(picture.getvalue())
        temporary.replace(path)
    except OSError as error:
        if temporary.exists():
            temporary.unlink()
        raise WriteError(f"cannot write {path}: {error.strerror}; give another file with -o") from None
