"""Gravitational collapse in spherical symmetry: run the program nullcone, and read and draw its results.

>>> result = nullcone.run(profile_formula="2*exp(-r^2)", accuracy=1e-6)
>>> result["final_mass"], result.error("final_mass")
"""

from .errors import Error, InputError, ProgramNotFoundError, ResultWarning, UntrustedError, WriteError
from .program import run
from .result import Result, load

__all__ = ["Error", "InputError", "ProgramNotFoundError", "Result", "ResultWarning", "UntrustedError", "WriteError", "load", "run"]
