"""A result as the panels read it."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import files

Array = NDArray[np.float64]


def printable(text: str) -> str:
    """One line, whatever a file name within it holds."""
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)


class PlotData:
    """The entries of a result, with a group as the list of its names, and the labels that follow from them."""

    def __init__(self, source: Path | files.Group) -> None:
        self._entries = files.Group(files.parse(files.read(source), str(source))) if isinstance(source, Path) else source

    def __contains__(self, name: str) -> bool:
        return name in self._entries

    def __getitem__(self, name: str) -> Any:
        if name.startswith("runs/") and name not in self:  # a summary leaves out a column without values
            return np.full(len(self["runs/outcome"]), np.nan)
        entry = self._entries[name]
        if isinstance(entry, Mapping):
            return list(entry)
        return np.float64(entry) if isinstance(entry, float) else entry

    @property
    def yang_mills(self) -> bool:
        return "options/model_type" in self and self["options/model_type"] == "yang-mills"

    @property
    def phi(self) -> str:
        """Of a complex field the files hold the size."""
        return r"|\phi|" if "options/model_type" in self and self["options/model_type"] == "complex" else r"\phi"

    @property
    def central_field(self) -> str:
        """The label of the field at the centre."""
        return r"$\Phi$ at $r = 0$" if self.yang_mills else f"${self.phi}$ at $r = 0$"

    @property
    def vacuum(self) -> int | None:
        """Yang-Mills' w at the centre, 1 or -1. For a formula or a table only a stored cone tells."""
        for name in ("snapshots/0000/w", "collapse/0000/w", "horizon/w"):
            if name in self:
                return 1 if self[name][0] > 0 else -1
        return 1 if self.pulse else None

    @property
    def wave(self) -> str:
        """The label of what keeps its size as it travels."""
        return {1: "$w - 1$", -1: "$w + 1$", None: "$w - w(r = 0)$"}[self.vacuum] if self.yang_mills else f"$r{self.phi}$"

    @property
    def past_trapped(self) -> bool:
        """The radius grows along the initial cone, so there 2m/r > 1 means that it grows along ingoing rays too."""
        return "series/max_compactness" in self and bool(self["series/max_compactness"][0] > 1)

    @property
    def varied(self) -> str | None:
        """The parameter that the task varies, under one of its names."""
        option = {"threshold": "threshold", "scaling": "threshold", "scan": "scan"}.get(self["task"])
        if not option:
            return "amplitude" if self["task"] == "mode" else None
        if f"options/{option}_parameter" not in self:
            return "amplitude"
        name: str = self[f"options/{option}_parameter"]
        return "amplitude" if name in ("", "A") else "center" if name == "centre" and self.pulse else name

    @property
    def pulse(self) -> bool:
        return self["options/profile_type"] not in ("formula", "file")

    def symbol(self, parameter: str) -> str:
        """For use between dollar signs."""
        known = {"amplitude": "A", **({"center": r"\rho_0", "width": r"\delta"} if self.pulse else {})}
        name = parameter.replace("_", r"\_")
        return known.get(parameter, name if len(name) == 1 else rf"\mathrm{{{name}}}")

    def estimate(self, name: str) -> str:
        """An entry with its error, both to the error's second digit."""
        error = self[f"{name}_error"]
        decimals = int(np.clip(1 - np.floor(np.log10(max(error, 1e-10))), 1, 10))
        return f"{self[name]:.{decimals}f} ± {error:.{decimals}f}"
