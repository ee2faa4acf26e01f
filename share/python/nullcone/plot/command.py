"""The command line of nullcone-plot."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import NoReturn

from ..errors import Error, InputError
from ..files import damaged
from .data import PlotData, printable


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see nullcone-plot --help")


def parse_arguments() -> argparse.Namespace:
    parser = Parser(prog="nullcone-plot", description="Draws what suits a file that nullcone wrote with -output or -summary.")
    parser.add_argument("-help", action="help", help=argparse.SUPPRESS)
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help="a .png or .pdf file; by default FILE with the ending .png")
    parser.add_argument(
        "-p", "--panels", metavar="A,B", help="only these, in this order and with no heading; a wrong name lists those of the file"
    )
    parser.add_argument("--dpi", type=int, help="dots per inch")
    arguments = parser.parse_args()
    if arguments.dpi is not None and not 30 <= arguments.dpi <= 1200:
        parser.error("--dpi must lie between 30 and 1200")
    return arguments


def choose_output(file: Path, wanted: Path | None) -> Path:
    output = wanted or file.with_suffix(".png")
    if output.suffix.lower() not in (".png", ".pdf"):
        raise InputError(f"cannot tell the format of {output}: end its name in .png or .pdf")
    if output.exists() and output.samefile(file):
        raise InputError(f"the picture would replace {file} itself: give another file with -o")
    return output


def plot(arguments: argparse.Namespace) -> None:
    try:
        results = PlotData(arguments.file)
        output = choose_output(arguments.file, arguments.output)
        from .picture import make  # matplotlib takes a second to load, which a refusal should not wait for

        panels = make(results, arguments.panels, output, arguments.dpi)
    except (OSError, KeyError, RuntimeError) as error:  # what h5py raises
        raise damaged(str(arguments.file), error) from None
    print(f"Drew {', '.join(panels)} in {printable(str(output))}")


def main() -> int:
    try:
        plot(parse_arguments())
    except Error as refusal:
        print(f"nullcone-plot: {printable(str(refusal))}", file=sys.stderr)
        return refusal.status

    return 0
