"""The files that runs/paper/run has made."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from nullcone.plot.data import PlotData

Table = list[list[str]]  # the first row is the header


@dataclass
class Experiments:
    folder: Path
    cores: int
    slices: list[int]

    def __getitem__(self, name: str) -> PlotData:
        return PlotData(self.folder / f"{name}.h5")

    def most_real(self, name: str, slices: int) -> PlotData:
        """A timing as measured if there were cores enough, and else as projected."""
        return self[f"timed/{name}-{'measured' if slices <= self.cores else 'projected'}"]
