"""The result of a run."""

from __future__ import annotations

import html
import math
import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from . import files
from .errors import ResultWarning

SHORT = 8  # the longest list that a result shows


def _with_error(value: Any, error: float) -> str:
    """Down to the second digit of the error."""
    if not (error > 0 and math.isfinite(error + value)):
        return f"{value:.15g} ± {error:.1e}"
    digits = math.floor(math.log10(max(abs(value), error))) - math.floor(math.log10(error)) + 2
    return f"{value:#.{min(digits, 17)}g} ± {error:.1e}"


class Result(files.Group):
    """The keys of the summary as items, as in result["final_mass"] or result["runs/amplitude"]. `screen` is what the program printed."""

    def __init__(self, content: bytes, name: str, screen: str = "") -> None:
        super().__init__(files.parse(content, name))
        self._content, self.name, self.screen = content, name, screen
        try:
            self._rows()  # finds damage now, not when a key is first read
        except (OSError, KeyError, RuntimeError) as error:  # what h5py raises
            raise files.damaged(name, error) from None

    def __reduce__(self) -> tuple[Any, ...]:
        return Result, (self._content, self.name, self.screen)

    def __getitem__(self, path: str) -> Any:
        if path not in self:
            outcome = f", whose outcome is {self['outcome']}" if "outcome" in self else ""
            raise KeyError(f"there is no {path} in this result{outcome}. It has {', '.join(self)}")
        return super().__getitem__(path)

    def error(self, key: str) -> Any:
        """The error of an entry, such as "final_mass" or "extrapolated/central_time"; NaN if the run gives none."""
        self.__getitem__(key)  # for its KeyError
        return self.get(f"{key}_error", self.get(key.replace("/", "_error/", 1), math.nan) if "/" in key else math.nan)

    @property
    def warnings(self) -> list[str]:
        return list(self.get("warnings", ()))

    @property
    def series(self) -> dict[str, Any]:
        """Arrays with a value for every cone, such as "central_time" and "central_field". A summary has none."""
        return dict(self.get("series", {}))

    @property
    def cones(self) -> list[dict[str, Any]]:
        """The snapshots in their order, each with its "tau" and arrays such as "r", "phi" and "m". A summary has none."""
        return list(self.get("snapshots", {}).values())

    def plot(self, ax: Any = None, panel: str | Sequence[str] | None = None) -> Any:
        """Draws a panel of nullcone-plot into each of your axes, or else into a new figure, and returns the axes.

        Without names it draws those that suit the result.
        """
        from .plot.picture import draw_into  # matplotlib is slow to load

        return draw_into(self, ax, panel)

    def _rows(self) -> list[tuple[str, str]]:
        """The single values and the short lists, those with errors first."""
        rows = []
        for key in (*self, *(f"extrapolated/{key}" for key in self.get("extrapolated", ()))):
            if key.endswith("_error") or key in ("task", "outcome", "warnings") or isinstance(self._find(key), Mapping):
                continue
            value = self[key]
            if isinstance(value, float) and self.error(key) >= 0:
                rows.append((key, _with_error(value, self.error(key))))
            elif np.size(value) <= SHORT:
                rows.append((key, ", ".join(f"{each:.15g}" if isinstance(each, float) else str(each) for each in np.ravel(value))))
        return sorted(rows, key=lambda row: ("±" not in row[1], row))

    def _groups(self) -> str:
        return f"Tables and groups: {', '.join(sorted(key for key in self if isinstance(self._find(key), Mapping)))}"

    def _title(self) -> str:
        return f"nullcone, {self['task']}" + (f": {self['outcome'].replace('_', ' ')}" if "outcome" in self else "")

    def __repr__(self) -> str:
        rows = self._rows()
        width = max(len(key) for key, _ in rows)
        lines = [f"  {key:<{width}}  {text}" for key, text in rows]
        return "\n".join([self._title(), *lines, self._groups(), *(f"Warning: {text}" for text in self.warnings)])

    def _repr_html_(self) -> str:
        cell = '<td style="text-align:left">{}</td>'.format
        rows = ("".join(cell(html.escape(part)) for part in (key, text, self.description(key))) for key, text in self._rows())
        groups = html.escape(self._groups())
        doubts = "".join(f"<p><b>Warning:</b> {html.escape(text)}</p>" for text in self.warnings)
        table = "".join(f"<tr>{row}</tr>" for row in rows)
        return f"<p><b>{html.escape(self._title())}</b></p>{doubts}<table>{table}</table><p>{groups}</p>"


def warn(doubts: list[str]) -> None:
    """At the line that has called run() or load()."""
    for text in doubts:
        warnings.warn(text, ResultWarning, stacklevel=3)


def load(path: str | os.PathLike[str]) -> Result:
    """Reads a file that any release wrote with -summary or -output, and repeats its warnings."""
    result = Result(files.read(Path(path)), str(path))
    warn(result.warnings)
    return result
