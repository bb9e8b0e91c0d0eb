"""The flags of the commands that read a stock's catch and surveys."""

import argparse
from collections.abc import Sequence
from typing import TYPE_CHECKING

from . import files

if TYPE_CHECKING:
    from ..reading.stock_files import StockData


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Flags only: the command says where its paths come from."""
    files.add_flags(parser)
    parser.add_argument("--catch", metavar="COLUMN", help="the catch column")
    parser.add_argument(
        "--survey", metavar="COLUMN", action="append", help="a survey column (repeatable; default: all)"
    )
    parser.add_argument("--catch-unit", choices=["t", "kt"])
    parser.add_argument("--survey-unit", choices=["t", "kt"])
    parser.add_argument("--equal-weights", action="store_true", help="ignore the surveys' CVs")


def read(arguments: argparse.Namespace, paths: Sequence[str]) -> "StockData":
    from ..reading.stock_files import read_stock

    return read_stock(
        *paths,
        catch=arguments.catch,
        surveys=arguments.survey or (),
        catch_unit=arguments.catch_unit,
        survey_unit=arguments.survey_unit,
        equal_weights=arguments.equal_weights,
        sheets=arguments.sheet or (),
        decimal=arguments.decimal,
    )
