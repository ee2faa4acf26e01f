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
    def central_field(self) -> str:
        """The label of the field at the centre."""
        return r"$\Phi$ at $r = 0$" if self.yang_mills else r"$\phi$ at $r = 0$"

    @property
    def wave(self) -> str:
        """The label of what keeps its size as it travels."""
        return "$w - 1$" if self.yang_mills else r"$r\phi$"

    def estimate(self, name: str) -> str:
        """An entry with its error, both to the error's second digit."""
        error = self[f"{name}_error"]
        decimals = int(np.clip(1 - np.floor(np.log10(max(error, 1e-10))), 1, 10))
        return f"{self[name]:.{decimals}f} ± {error:.{decimals}f}"
