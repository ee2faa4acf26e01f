"""Finds the program, and runs it."""

from __future__ import annotations

import contextlib
import numbers
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from . import files
from .errors import Error, InputError, ProgramNotFoundError, UntrustedError, WriteError
from .result import Result, warn
from .words import to_words, write_table

GRACE = 4  # seconds for a launcher to act on an interrupt of its own, since a second signal would cost the checkpoint
PATIENCE = 10  # seconds for a program that is told to stop, which may save a checkpoint
LAUNCHER = "nullcone-mpiexec"
FAILURE, DOUBT = "nullcone: ", "Warning: "  # how these lines begin on its standard error
NO_HDF5 = "Cannot write HDF5"  # how a build without it refuses -output
PROGRESS = re.compile(r"[^:]+:( \S+% after)? [\d.]+ (s|min|h)\b.*")
HOW_TO_GET = (
    "pip installs only the Python package. Build the program with 'make deps && make' in nullcone's source, and put build/bin on the PATH, "
    "or its path into the environment variable NULLCONE"
)


def _beside() -> list[Path]:
    """Where the program lies that came with this package."""
    share = Path(__file__).resolve().parent.parent.parent
    if share.name == "share":  # of the source tree
        return [share.parent / "build/bin/nullcone"]
    return [share.parent.parent / "bin/nullcone"] if share.match("share/nullcone") else []


def find_program() -> Path:
    named = os.environ.get("NULLCONE")
    for candidate in [named] if named else [*_beside(), "nullcone"]:
        if found := shutil.which(str(candidate)):
            return Path(found).resolve()
    raise ProgramNotFoundError(f"There is no program {f'{named}, which NULLCONE names' if named else 'nullcone on the PATH'}. {HOW_TO_GET}")


def _command(ranks: int) -> list[str]:
    """Only the launcher of its own build is sure to fit the program."""
    program = find_program()
    if not isinstance(ranks, numbers.Integral) or ranks < 1:
        raise InputError(f"ranks is {ranks!r}: give a whole number from 1")
    launcher = program.with_name(LAUNCHER)
    if ranks > 1 and not launcher.exists():
        raise ProgramNotFoundError(f"There is no {launcher} to start ranks with: use the program where make or make install has put it")
    return [str(launcher), "-n", str(ranks), str(program)] if ranks > 1 else [str(program)]


def _stop(process: subprocess.Popen[bytes], launched: bool) -> None:
    try:
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.communicate(timeout=GRACE if launched else 0)
        process.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.communicate(timeout=PATIENCE)
    finally:
        process.kill()


def _execute(command: list[str], folder: Path, progress: bool) -> tuple[str, list[str]]:
    """Returns the screen, and the warnings that came after the results were written."""
    lines = []
    with (folder / "screen").open("wb") as screen:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=screen, stderr=subprocess.PIPE)
    with process:
        try:
            for line in (raw.decode(errors="replace") for raw in process.stderr or ()):
                if not PROGRESS.match(line):
                    lines.append(line.rstrip())
                elif progress:
                    print(line, end="", file=sys.stderr, flush=True)
            process.wait()
        except BaseException:
            _stop(process, command[0].endswith(LAUNCHER))
            raise
    text = (folder / "screen").read_bytes().decode(errors="replace")
    if process.returncode:
        kind = next((kind for kind in (InputError, UntrustedError, WriteError) if kind.status == process.returncode), Error)
        said = [line.removeprefix(FAILURE) for line in lines if line.startswith(FAILURE)]
        raise kind("\n".join(said or [f"The program ended with status {process.returncode}", *lines]))
    others = "".join(f"{line}\n" for line in lines if not line.startswith(DOUBT))
    return text + others, [line.removeprefix(DOUBT) for line in lines if line.startswith(DOUBT)]


def _add_table(options: dict[str, Any], data: Sequence[Any], folder: Path) -> None:
    for name, value in write_table(data, folder / "data").items():
        if options.get(name) is not None:
            raise InputError(f"data conflicts with {name}: give one of the two")
        options[name] = value
    if any(np.iscomplexobj(column) for column in data):
        options["model_type"] = options.get("model_type") or "complex"


def run(data: Sequence[Any] | None = None, *, ranks: int | None = 1, progress: bool = True, **options: Any) -> Result:
    """Runs the program with these options, which are those of `nullcone -help` without the dash.

    data      the arrays (r, phi) of a table, or on a slice (r, phi, velocity); complex ones choose the complex field
    ranks     of MPI
    progress  whether a long run shows it, on sys.stderr

    A list becomes 1,2, a dictionary c=2,s=0.5, and None leaves an option out. `output` and `summary` name files to keep; output=False
    saves the time that series and cones take. Doubts are warnings of the kind ResultWarning, and failures are kinds of Error.
    """
    command = _command(1 if ranks is None else ranks)
    with tempfile.TemporaryDirectory(prefix="nullcone-") as name:
        folder = Path(name)
        if data is not None:
            _add_table(options, data, folder)
        wanted = options.get("output")
        options["output"] = folder / "result.h5" if wanted is None or wanted is True else wanted or None
        options["summary"] = options.get("summary") or folder / "result.json"
        try:
            screen, late = _execute(command + to_words(options), folder, progress)
        except InputError as error:
            if wanted is not None or NO_HDF5 not in str(error):
                raise
            options["output"] = None
            screen, late = _execute(command + to_words(options), folder, progress)
        written = [Path(path) for path in (options["output"], options["summary"]) if path and Path(path).is_file()]
        if not written:
            raise Error(f"The program wrote no results. It said:\n{screen}")
        result = Result(files.read(written[0]), "the result", screen)
    warn(result.warnings + late)
    return result
