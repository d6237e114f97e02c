"""The commands and their options."""

import argparse
import re
from collections.abc import Callable
from typing import NoReturn

from .._version import __version__
from ._build import design, extend, pair
from ._inspect import check, info, plot
from ._search import correlate

_FILE_HELP = "text, .npy or .mat (FILE.mat:NAME for one variable); - is standard input"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}; see {self.prog} --help")


def _count(text: str) -> int:
    if not re.fullmatch("0*[1-9][0-9]{0,29}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def _shape(text: str) -> int | tuple[int, int]:
    if match := re.fullmatch("([0-9]+)[xX×]([0-9]+)", text):
        return _count(match[1]), _count(match[2])
    return _count(text)


def build_parser() -> argparse.ArgumentParser:
    """A parser whose result has `run`, the function that takes it and returns the status."""
    parser = _Parser(
        prog="golayfast",
        description="Build and check Golay pairs with zero correlation zones, and search captures.",
        epilog="example: golayfast design --zone 11 | golayfast check -",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"golayfast {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)

    def add(run: Callable[[argparse.Namespace], int], summary: str) -> argparse.ArgumentParser:
        command = commands.add_parser(
            run.__name__, help=summary, description=summary, allow_abbrev=False
        )
        command.set_defaults(run=run)
        command.add_argument(
            "-o", "--output", metavar="FILE", help="write here, in the format of the name's ending"
        )
        if run is not plot:
            command.add_argument("--json", action="store_true", help="write JSON")
        return command

    command = add(pair, "write a Golay pair")
    command.add_argument("length", metavar="LENGTH", type=_shape, help="such as 26, or 8x12")
    command.add_argument(
        "--alphabet", choices=["binary", "quaternary"], help="default: binary where one is known"
    )

    command = add(design, "write the shortest pair or set with a wanted zone")
    command.add_argument(
        "--zone", metavar="Z", type=_shape, required=True, help="the least width: 11, or 3x4"
    )
    command.add_argument(
        "--size", metavar="M", type=_count, default=2, help="how many sequences (default: 2)"
    )
    command.add_argument(
        "--alphabet",
        choices=["binary", "quaternary", "polyphase"],
        help="default: the shorter of binary and quaternary",
    )

    command = add(extend, "make a Golay pair four times as long, with a zone")
    _add_inputs(command)
    command.add_argument("--times", metavar="N", type=_count, default=1, help="repeat the step")
    command.add_argument("--both-axes", action="store_true", help="grow the rows and the columns")
    command.add_argument("--no-check", action="store_true", help="take a pair that is not Golay")

    _add_inputs(
        add(check, "say whether sequences are complementary (status 1 if not), and the zone")
    )

    command = add(correlate, "list the strongest matches of a template in a capture")
    command.add_argument("capture", metavar="CAPTURE", help="any 1-D file; - is standard input")
    command.add_argument("template", metavar="TEMPLATE", help=_FILE_HELP)
    command.add_argument(
        "--format", help="the capture's: ci8, cu8, npy, ... (default: by its name)"
    )
    command.add_argument("--template-format", metavar="FORMAT", help="bits, phases4, ci8, ...")
    command.add_argument(
        "--sequence", metavar="K", type=_count, help="which of the template's sequences, from 1"
    )
    command.add_argument(
        "--peaks", metavar="N", type=_count, default=5, help="how many to list (default: 5)"
    )

    _add_inputs(add(plot, "draw the correlations and the zone, in a window or with -o in a file"))
    add(info, "show the version and the kernels in use")
    return parser


def _add_inputs(command: argparse.ArgumentParser) -> None:
    command.add_argument("files", metavar="FILE", nargs="+", help=_FILE_HELP)
    command.add_argument(
        "--format", help="bits, phases4, j=i, j=-i, numbers, decimal-comma, npy, mat, ..."
    )
    command.add_argument(
        "--layout",
        choices=["rows", "columns", "array"],
        help="the sequences are a table's rows or its columns, or each file is one 2-D array "
        "(default: they run along the longer side)",
    )
    command.add_argument(
        "--tol", type=float, help="for rounded values: the share of the energy that counts as zero"
    )
