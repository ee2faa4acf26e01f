"""An exception for each exit status of the program. Its text names the cause and the remedy."""


class Error(Exception):
    """By itself, a fault of the program, or its end by a signal."""

    status = 1


class InputError(Error, ValueError):
    """A bad option, table or file."""

    status = 2


class UntrustedError(Error):
    """There is no answer that can be trusted."""

    status = 3


class WriteError(Error):
    """A file could not be written."""

    status = 4


class ProgramNotFoundError(Error, FileNotFoundError):
    """The program is not installed, or not where it was looked for."""


class ResultWarning(UserWarning):
    """A reason to doubt an answer."""
