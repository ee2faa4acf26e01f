"""The package as a user has it. It runs in a folder with the repository's oldest HDF5 file, and prints a line for each check."""

import contextlib
import io
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
import time
import warnings
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import pyplot
from numpy.testing import assert_allclose, assert_array_equal

import nullcone

CORE: dict[str, Any] = {"profile_formula": "2*exp(-r^2)", "grid_length": 8}
SMALL: dict[str, Any] = {"grid_cells": 1024, "grid_length": 8}


def fails(kind: type[Exception], words: str, call: Any, *arguments: Any, **options: Any) -> None:
    try:
        call(*arguments, **options)
    except kind as error:
        assert re.search(words, str(error)), error
    else:
        raise AssertionError(f"no {kind.__name__}")


def results() -> None:
    """A summary and an HDF5 file read alike, and a result survives its file and a pickle."""
    result = nullcone.run(**CORE, accuracy=1e-6, summary="hole.json", output=Path("a hole; $x.h5"))
    assert abs(result["final_mass"] - 0.3982714) < result.error("final_mass") + 1e-7 and result["accuracy_reached"] is True
    summary, stored = nullcone.load("hole.json"), nullcone.load("a hole; $x.h5")
    Path("a hole; $x.h5").unlink()
    for other in (stored, pickle.loads(pickle.dumps(result))):
        for key in (*summary, *(f"runs/{name}" for name in summary["runs"]), "options/accuracy"):
            assert type(other[key]) is type(summary[key]), key
            if key not in ("runs", "options"):
                assert_array_equal(other[key], summary[key], key)
    assert type(result["runs"]) is type(result.series) is dict  # as pandas needs
    assert not summary.cones and not summary.series and np.isnan(result.error("seconds"))
    first = result.cones[0]
    assert_allclose(first["phi"], 2 * np.exp(-(first["r"] ** 2)), atol=1e-6)
    assert_allclose(result.series["central_field"][0], 2)
    assert re.search(r"final_mass +0\.398271\d* ± ", repr(result)) and "0.398271" in result._repr_html_()
    fails(KeyError, "whose outcome is black_hole", result.__getitem__, "gamma")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        old = nullcone.load("version1.h5")
    assert len(old.series["tau"]) > 1 and old["version"] in repr(old)


def values() -> None:
    """Lists, dictionaries, flags and negative formulas arrive, on two ranks too."""
    options: dict[str, Any] = {
        "profile_formula": "-A*exp(-(r/s)^2)",
        "profile_parameters": {"s": np.float64(1)},
        "scan_range": np.array([1, 2]),
    }
    scan = nullcone.run(
        task="scan", scan_samples=np.int64(2), **options, grid_cells=8192, log_view=True, grid_zoom=False, solver=None, ranks=2
    )
    assert list(scan["runs/outcome"]) == ["dispersed", "black_hole"] and scan["ranks"] == 2 and "NcStep" in scan.screen
    Path("case.opts").write_text("-grid_cells 512 -grid_length 8 -profile_formula exp(-r^2)")
    assert nullcone.run(grid_cells=1024, options_file="case.opts", output=False)["options/grid_cells"] == "1024"


def arrays() -> None:
    """Data may be arrays."""
    r = np.linspace(0, 8, 400)
    phi = np.exp(-(r**2))
    assert_allclose(nullcone.run((r, 2 * phi), grid_length=8, accuracy=1e-5)["final_mass"], 0.3982714, 1e-5)
    star = {"model_type": "complex", "model_charge": 1, "profile_surface": "slice", **SMALL}
    given = nullcone.run(profile_formula="0.3*exp(-r^2)", profile_velocity_imaginary="0.3*exp(-r^2)", **star)
    assert_allclose(nullcone.run(data=(r, 0.3j * phi, -0.3 * phi), **star)["slice_charge"], given["slice_charge"], 1e-9)
    masked: Any = np.ma
    fails(nullcone.InputError, "index 100", nullcone.run, (r, masked.masked_where(r > 2, phi)))
    fails(nullcone.InputError, "one length", nullcone.run, (r, phi[1:]))


def doubts() -> None:
    """Warnings are Python's, and each exit status has its exception."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        nullcone.run(grid_cells=512, fine_ts_tpye="rk", summary="coarse.json")
        nullcone.load("coarse.json")
    ours = [warning for warning in caught if warning.category is nullcone.ResultWarning and warning.filename == __file__]
    assert sum("too few cells" in str(w.message) for w in ours) == 2 and sum("-fine_ts_tpye" in str(w.message) for w in ours) == 1
    fails(nullcone.InputError, "^Unknown option -grid_cels.*-grid_cells", nullcone.run, grid_cels=512)
    fails(nullcone.UntrustedError, "inside a black hole", nullcone.run, **CORE, profile_amplitude=2, profile_surface="slice")
    fails(nullcone.WriteError, "/dev/full", nullcone.run, **CORE, summary="/dev/full")
    Path("cut.json").write_text(Path("coarse.json").read_text()[:200])
    fails(nullcone.InputError, "damaged", nullcone.load, "cut.json")
    fails(nullcone.InputError, "no result of nullcone", nullcone.load, __file__)


def pictures() -> None:
    """plot() draws into the user's axes, and leaves their style alone."""
    mpl.use("agg")
    style = dict(mpl.rcParams)
    result = nullcone.run(profile_formula="exp(-r^2)", **SMALL)
    figure, (left, right) = pyplot.subplots(1, 2)
    assert result.plot(right, "centre") is right and not left.lines
    assert_allclose(right.lines[0].get_xydata()[-1], [result["central_time"], result["central_field"]])
    assert len(result.plot()) == 4 and len(pyplot.get_fignums()) == 2
    fails(nullcone.InputError, "choose from", result.plot, left, "penrose")
    nullcone.run(task="scan", scan_range=[0.1, 0.2], scan_samples=2, profile_formula="exp(-r^2)", output=False, **SMALL).plot(
        left, "masses"
    )
    figure.savefig("own.png")
    assert dict(mpl.rcParams) == style


def interrupt() -> None:
    """A long run shows its progress, and an interrupt ends it with its work saved."""
    shown = io.StringIO()

    def press() -> None:
        deadline = time.monotonic() + 60
        while not shown.getvalue() and time.monotonic() < deadline:
            time.sleep(0.05)
        os.kill(os.getpid(), signal.SIGINT)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=press).start()
    with contextlib.redirect_stderr(shown), contextlib.suppress(KeyboardInterrupt):
        nullcone.run(grid_cells=2**22, checkpoint="saved", output=False)
    assert shown.getvalue().startswith("Evolving") and Path("saved").stat().st_size > 2**22
    fails(ChildProcessError, "", os.waitpid, -1, os.WNOHANG)


def terminal() -> None:
    """So does one that reaches the launcher too, as from a terminal."""
    call = "import nullcone; nullcone.run(grid_cells=2**17, solver='wavefront', ranks=2, checkpoint='both', output=False)"
    with subprocess.Popen([sys.executable, "-c", call], stderr=subprocess.PIPE, start_new_session=True) as session:
        assert session.stderr and session.stderr.readline().startswith(b"Evolving")
        os.killpg(session.pid, signal.SIGINT)
        assert b"KeyboardInterrupt" in session.communicate()[1]
    assert Path("both").stat().st_size > 2**18


def missing() -> None:
    """Without the program it says how to get it."""
    os.environ["PATH"] = ""
    fails(nullcone.ProgramNotFoundError, "make", nullcone.run)


assert Path(nullcone.__file__).is_relative_to(sys.prefix) and "NULLCONE" not in os.environ
warnings.simplefilter("error", nullcone.ResultWarning)
for check in (results, values, arrays, doubts, pictures, interrupt, terminal, missing):
    check()
    print(check.__doc__)
