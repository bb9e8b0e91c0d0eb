"""The options and steps that the commands which read files share."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError
from ..text import listing

if TYPE_CHECKING:
    from ..reading.reader import Choices, Reading
    from ..reading.sheets import Sheet


def add_arguments(parser: argparse.ArgumentParser, *, optional: bool = False) -> None:
    parser.add_argument("files", nargs="*" if optional else "+", metavar="FILE", help="CSV, text or Excel")
    add_flags(parser)


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sheet", action="append", metavar="NAME", help="a workbook's sheet to read (repeatable)")
    parser.add_argument("--decimal", choices=["point", "comma"], help="the decimal mark, where a file leaves it open")


def opened(arguments: argparse.Namespace) -> tuple[list["Sheet"], "Choices"]:
    from ..reading.reader import Choices, open_files, read_bytes

    sheets = open_files([(Path(path).name, read_bytes(path)) for path in arguments.files])
    chosen = None
    if arguments.sheet:
        tabs = [sheet.tab for sheet in sheets if sheet.tab]
        if unknown := [name for name in arguments.sheet if name not in tabs]:
            raise InputError(f"There is no sheet {unknown[0]!r}. The sheets are: {listing(tabs) or 'none'}.")
        chosen = [sheet.name for sheet in sheets if not sheet.tab or sheet.tab in arguments.sheet]
    return sheets, Choices(chosen, decimal_mark={"point": ".", "comma": ",", None: None}[arguments.decimal])


def account(reading: "Reading") -> list[str]:
    """What was assumed and skipped."""
    return [*reading.notes, *(f"Skipped {entry.place}: {entry.why}." for entry in reading.skipped[:50])]
