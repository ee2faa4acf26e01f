"""From Python's values to the words of a command line. Which options there are is the program's business."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .errors import InputError


def _text(value: Any) -> str:
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return ",".join(f"{name}={_text(member)}" for name, member in value.items())
    if np.ndim(value):
        return ",".join(_text(member) for member in value)
    return str(value).lower() if isinstance(value, (bool, np.bool_)) else str(value)


def to_words(options: Mapping[str, Any]) -> list[str]:
    """Options files come first, so that the other options override them. True stands alone, since a viewer would take it for a file."""
    words = []
    for name, value in sorted(options.items(), key=lambda option: not option[0].startswith("options_file")):
        if value is True or value is np.True_:
            words.append(f"-{name}")
        elif value is not None and _text(value):
            words.append(f"-{name}={_text(value)}")
        elif value is not None and not isinstance(value, Mapping):
            raise InputError(f"{name} is empty: give it a value, or None")
    return words


def _numbers(column: Any) -> Any:
    """A masked entry becomes NaN."""
    values = np.asarray(column, dtype=complex if np.iscomplexobj(column) else float)
    return np.where(column.mask, np.nan, values) if isinstance(column, np.ma.MaskedArray) else values


def write_table(data: Sequence[Any], path: Path) -> dict[str, Any]:
    """Writes r, the field and any velocity, and returns the options that read them."""
    try:
        r, *functions = (_numbers(column) for column in data if column is not None)
    except (TypeError, ValueError) as error:
        raise InputError(f"data must be arrays of numbers, as in data=(r, phi): {error}") from None
    if len(functions) not in (1, 2) or r.ndim != 1 or np.iscomplexobj(r) or any(f.shape != r.shape for f in functions):
        raise InputError("data must be (r, phi) or (r, phi, velocity): arrays of one dimension and one length, with a real r")
    gaps = np.flatnonzero(~np.isfinite([r, *functions]).all(axis=0))
    if gaps.size:
        raise InputError(f"data are masked or not finite at index {gaps[0]}: leave such entries out of all arrays")
    columns = {"r": r}
    for name, f in zip(("phi", "velocity"), functions):
        columns |= {name: f.real, f"{name}_imaginary": f.imag} if np.iscomplexobj(f) else {name: f}
    np.savetxt(path, np.column_stack(list(columns.values())), fmt="%.17g", header=" ".join(columns))
    velocities = {f"profile_file_{name}": name for name in columns if name.startswith("velocity")}
    return {"profile_file": path, "profile_file_columns": [name for name in columns if not name.startswith("velocity")], **velocities}
