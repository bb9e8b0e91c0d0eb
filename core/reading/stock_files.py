"""Reads a stock's catch and surveys from paths, for commands and scripts."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ..errors import InputError
from ..replacement_yield.stock import Stock, stock_from_table
from ..text import listing
from .form import Column
from .reader import Choices, identify, open_files, read, read_bytes
from .stock_form import STOCK
from .vocabulary import normalised


class StockData(NamedTuple):
    name: str
    table: pd.DataFrame
    notes: list[str]
    """Which columns were read, and what was assumed or skipped."""

    @property
    def stock(self) -> Stock:
        return stock_from_table(self.name, self.table)


def _named(columns: list[Column], name: str) -> Column:
    exact = [column for column in columns if column.name == name]
    close = [column for column in columns if normalised(column.name) == normalised(name)]
    without_unit = [column for column in columns if normalised(column.name.split("(")[0]) == normalised(name)]
    found = exact or close or without_unit
    if len(found) != 1:
        problem = "More than one column is" if found else "No column is"
        raise InputError(f"{problem} named {name!r}. The columns are {listing([repr(c.name) for c in columns[:30]])}.")
    return found[0]


def read_stock(
    *paths: str | PathLike[str],
    catch: str | None = None,
    surveys: Sequence[str] = (),
    catch_unit: str | None = None,
    survey_unit: str | None = None,
    equal_weights: bool = False,
    sheets: Sequence[str] = (),
    decimal: str | None = None,
) -> StockData:
    """The keywords are the flags of the `fit` command."""
    opened = open_files([(Path(path).name, read_bytes(str(path))) for path in paths])
    tabs = [sheet.tab for sheet in opened if sheet.tab]
    if unknown := [name for name in sheets if name not in tabs]:
        raise InputError(f"There is no sheet {unknown[0]!r}. The sheets are: {listing(tabs) or 'none'}.")
    chosen = [sheet.name for sheet in opened if not sheet.tab or sheet.tab in sheets] if sheets else None
    choices = Choices(chosen, decimal_mark={"point": ".", "comma": ",", None: None}[decimal])
    columns = identify(opened, STOCK, choices).columns
    roles: dict[str, str] = {}
    for role, names in {"catch": [catch] if catch else [], "survey": surveys}.items():
        roles |= {column.key: "" for column in columns if names and column.has_role(role) and column.key not in roles}
        for name in names:
            if roles.get(key := _named(columns, name).key) not in (None, "", role):
                raise InputError(f"The column {name!r} cannot be both the catch and a survey.")
            roles[key] = role
    if equal_weights:
        roles |= {column.key: "" for column in columns if column.has_role("cv", "se") and column.key not in roles}
    choices, units = replace(choices, roles=roles), {"catch": catch_unit, "survey": survey_unit}
    columns = identify(opened, STOCK, choices).columns
    stated = {column.key: unit for column in columns if column.role and (unit := units.get(column.role.name))}
    reading = read(opened, STOCK, replace(choices, units=stated))
    skipped = [f"Skipped {entry.place}: {entry.why}." for entry in reading.skipped[:50]]
    return StockData(opened[0].file, reading.checked(), [*reading.notes, *skipped])
