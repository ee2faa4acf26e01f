"""Reading an output file."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

FORMAT_VERSION = 1

Array = NDArray[np.float64]


def printable(text: str) -> str:
    """One line, whatever a file name within it holds."""
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)


class Refusal(Exception):
    """A failure that the user can mend. The text names the cause and the remedy."""

    def __init__(self, text: str, status: int = 2) -> None:
        super().__init__(text)
        self.status = status


class Results:
    """The entries of a file by their paths: numbers and arrays as NumPy's, text as str, a group as the list of its names."""

    def __init__(self, path: Path) -> None:
        try:
            path.open("rb").close()
        except OSError as error:
            raise Refusal(f"cannot read {path}: {error.strerror}") from None
        if not h5py.is_hdf5(path):
            raise Refusal(f"{path} is not HDF5: give a file that nullcone wrote with -output")
        try:
            self._file = h5py.File(path, "r")
        except OSError as error:
            if "unable to lock file" not in str(error).lower():
                raise
            raise Refusal(f"{path} is locked by another program: close it there, or set HDF5_USE_FILE_LOCKING=FALSE") from None
        if str(self._file.attrs.get("format")) != "nullcone":
            raise Refusal(f"{path} is HDF5 from another program: give a file that nullcone wrote with -output")
        version = self._file.attrs["format_version"]
        if version > FORMAT_VERSION:
            raise Refusal(f"{path} has format version {version}, but this program knows only {FORMAT_VERSION}: install a newer nullcone")

    def __contains__(self, name: str) -> bool:
        return name in self._file

    def __getitem__(self, name: str) -> Any:
        entry = self._file[name]
        if isinstance(entry, h5py.Group):
            return list(entry)
        return entry.asstr()[()] if h5py.check_string_dtype(entry.dtype) else entry[()]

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
