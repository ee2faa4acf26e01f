"""Opens a summary or an HDF5 file as a tree of entries that looks the same for both."""

from __future__ import annotations

import io
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .errors import InputError

FORMAT_VERSION = 1
HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"


class Group(Mapping[str, Any]):
    """Entries by name or path: single values as Python's, lists as NumPy's arrays, and a table or a cone as a dictionary of those."""

    def __init__(self, node: Any) -> None:
        self._node = node  # of h5py, or a dictionary

    def _find(self, path: str) -> Any:
        node = self._node
        for name in path.split("/"):
            if not isinstance(node, Mapping) or name in ("", ".") or name not in node:
                raise KeyError(path)
            node = node[name]
        return node

    def __getitem__(self, path: str) -> Any:
        entry = self._find(str(path))
        if isinstance(entry, Mapping):
            group = Group(entry)
            return group if any(isinstance(member, Mapping) for member in entry.values()) else dict(group)
        if hasattr(entry, "asstr"):
            entry = entry.asstr()[()] if entry.dtype == object else entry[()]
        return entry.item() if isinstance(entry, np.generic) else entry

    def __contains__(self, path: object) -> bool:
        try:
            self._find(str(path))
        except KeyError:
            return False
        return True

    def __iter__(self) -> Iterator[str]:
        return iter(list(self._node))

    def __len__(self) -> int:
        return len(self._node)

    __eq__ = object.__eq__  # that of a mapping cannot compare arrays
    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return f"<group of {', '.join(self)}>"

    def description(self, path: str) -> str:
        """What an entry is. Only HDF5 files say."""
        return str(getattr(self._find(path), "attrs", {}).get("description", ""))


def _from_json(entry: Any) -> Any:
    """A table, which JSON has by rows, becomes a group of columns."""
    if isinstance(entry, dict):
        return {name: _from_json(member) for name, member in entry.items()}
    if not isinstance(entry, list):
        return np.nan if entry is None else entry
    if entry and isinstance(entry[0], dict):
        names = dict.fromkeys(name for row in entry for name in row)
        return {name: _from_json([row.get(name) for row in entry]) for name in names}
    return np.array([_from_json(member) for member in entry], dtype=object if entry and isinstance(entry[0], str) else None)


def _open_hdf5(content: bytes, name: str) -> Any:
    import h5py  # it is slow to load, and a summary does without

    file = h5py.File(io.BytesIO(content), "r")
    if str(file.attrs.get("format")) != "nullcone":
        raise InputError(f"{name} is HDF5 from another program: give a file that nullcone wrote with -output")
    version = file.attrs["format_version"]
    if version > FORMAT_VERSION:
        raise InputError(f"{name} has format version {version}, but this program knows only {FORMAT_VERSION}: install a newer nullcone")
    return file


def damaged(name: str, cause: object) -> InputError:
    return InputError(f"{name} is damaged or incomplete; copy or compute it again. The cause: {cause}")


def parse(content: bytes, name: str) -> Any:
    """The root of the tree."""
    try:
        if content.startswith(HDF5_SIGNATURE):
            return _open_hdf5(content, name)
        is_json = content.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")
        summary = _from_json(json.loads(content)) if is_json else {}
    except InputError:
        raise
    except (OSError, KeyError, RuntimeError, ValueError, AttributeError) as error:
        raise damaged(name, error) from None
    if not {"task", "version", "options"} <= summary.keys():
        raise InputError(f"{name} is no result of nullcone: give a file that it wrote with -output or -summary")
    return summary


def read(path: Path) -> bytes:
    """Whole, so that a result outlives its file, and holds none open."""
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
