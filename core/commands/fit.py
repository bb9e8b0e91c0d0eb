"""Fit the replacement-yield model to a file of catch and surveys."""

import argparse
from dataclasses import replace
from typing import TYPE_CHECKING

from ..errors import InputError
from ..text import listing
from . import files
from .output import print_exhibit, print_json

if TYPE_CHECKING:
    from ..reading.form import Column


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files.add_arguments(parser)
    parser.add_argument("--catch", metavar="COLUMN", help="the catch column")
    parser.add_argument(
        "--survey", metavar="COLUMN", action="append", help="a survey column (repeatable; default: all)"
    )
    parser.add_argument("--catch-unit", choices=["t", "kt"])
    parser.add_argument("--survey-unit", choices=["t", "kt"])
    parser.add_argument("--equal-weights", action="store_true", help="ignore the surveys' CVs")


def _named(columns: list["Column"], name: str) -> "Column":
    from ..reading.vocabulary import normalised

    exact = [column for column in columns if column.name == name]
    close = [column for column in columns if normalised(column.name) == normalised(name)]
    without_unit = [column for column in columns if normalised(column.name.split("(")[0]) == normalised(name)]
    found = exact or close or without_unit
    if len(found) != 1:
        problem = "More than one column is" if found else "No column is"
        raise InputError(f"{problem} named {name!r}. The columns are {listing([repr(c.name) for c in columns[:30]])}.")
    return found[0]


def _chosen_roles(columns: list["Column"], arguments: argparse.Namespace) -> dict[str, str]:
    roles: dict[str, str] = {}
    wanted = {"catch": [arguments.catch] if arguments.catch else [], "survey": arguments.survey or []}
    for role, names in wanted.items():
        roles |= {column.key: "" for column in columns if names and column.has_role(role) and column.key not in roles}
        for name in names:
            if roles.get(key := _named(columns, name).key) not in (None, "", role):
                raise InputError(f"The column {name!r} cannot be both the catch and a survey.")
            roles[key] = role
    if arguments.equal_weights:
        roles |= {column.key: "" for column in columns if column.has_role("cv", "se") and column.key not in roles}
    return roles


def run(arguments: argparse.Namespace) -> int:
    from ..charts.replacement_yield import estimates_table
    from ..reading.reader import identify, read
    from ..reading.stock_form import STOCK
    from ..replacement_yield.fit import fit
    from ..replacement_yield.stock import stock_from_table

    sheets, choices = files.opened(arguments)
    choices = replace(choices, roles=_chosen_roles(identify(sheets, STOCK, choices).columns, arguments))
    units = {"catch": arguments.catch_unit, "survey": arguments.survey_unit}
    columns = identify(sheets, STOCK, choices).columns
    stated = {column.key: units[column.role.name] for column in columns if column.role and units.get(column.role.name)}
    reading = read(sheets, STOCK, replace(choices, units=stated))
    result = fit(stock_from_table(sheets[0].file, reading.checked()), equal_weights=arguments.equal_weights)
    if not arguments.json:
        print_exhibit(estimates_table(result), [*result.doubts(), *files.account(reading)])
        return 0
    years = result.stock.years
    print_json(
        {
            "replacement_yield": result.replacement_yield.value,
            "replacement_yield_se": result.replacement_yield.se,
            "initial_biomass": result.initial_biomass.value,
            "initial_biomass_se": result.initial_biomass.se,
            "unit": result.stock.unit,
            "first_year": years[0],
            "last_year": years[-1],
            "survey_values": len(result.residuals),
            "warnings": result.doubts(),
            "notes": files.account(reading),
        }
    )
    return 0
