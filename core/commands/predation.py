"""Compute the loss to predation from a file of numbers, weight, M and catch at age."""

import argparse

from . import files
from .output import print_exhibit, print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files.add_arguments(parser)
    parser.add_argument("--weights", choices=["mid-year", "start-of-year"], default="mid-year")


def run(arguments: argparse.Namespace) -> int:
    from ..charts.predation_calculator import Calculation, annual_table
    from ..predation import annual_loss, cohort_fates
    from ..reading.forms import AT_AGE
    from ..reading.reader import read

    sheets, choices = files.opened(arguments)
    reading = read(sheets, AT_AGE, choices)
    fates = cohort_fates(reading.checked(), arguments.weights)
    if arguments.json:
        annual = annual_loss(fates)
        losses = {name: annual[name] for name in ("loss_kt", "loss_billion")}
        print_json({"years": annual["year"], **losses, "weights": arguments.weights, "notes": files.account(reading)})
    else:
        calculation = Calculation(fates, sheets[0].file, {"Weighting": arguments.weights})
        print_exhibit(annual_table(calculation), files.account(reading))
    return 0
