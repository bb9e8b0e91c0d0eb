"""The one reader: files and a form in, a checked table and an account of how it was read out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from ..errors import InputError
from ..text import listing, number
from . import limits, roles, vocabulary
from .cells import COMMA, POINT, as_year, is_figure, is_gap, shown
from .form import Column, Form, Kind
from .layout import Bounds, RawTable, Skipped, locate, unstacked
from .sheets import Sheet, open_sheets
from .values import AmbiguousNumber, proven_marks, read_values

# Survey biomass over catch. Real stocks lie well inside this range, and a thousandfold slip well outside it.
_LIKELY_RATIO = (0.05, 200)


@dataclass(frozen=True)
class Choices:
    """The user's corrections. Sheets go by `Sheet.name`, columns by `Column.key`."""

    sheets: Sequence[str] | None = None
    bounds: Mapping[str, Bounds] = field(default_factory=dict)
    roles: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    decimal_mark: str | None = None


@dataclass(eq=False)
class Reading:
    """All that was understood, even when `problem` says why there is no `table`."""

    tables: list[RawTable] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    table: pd.DataFrame | None = None
    problem: str = ""

    @property
    def skipped(self) -> list[Skipped]:
        return [entry for table in self.tables for entry in table.skipped]

    def checked(self) -> pd.DataFrame:
        if self.table is None:
            raise InputError(self.problem)
        return self.table


def open_files(files: Sequence[tuple[str, bytes]]) -> list[Sheet]:
    names = [name for name, _ in files]
    distinct = [f"{name} ({place + 1})" if names.count(name) > 1 else name for place, name in enumerate(names)]
    return [sheet for name, (_, content) in zip(distinct, files, strict=True) for sheet in open_sheets(name, content)]


def read_bytes(path: str, limit: int = limits.MAX_BYTES) -> bytes:
    """At most one byte past `limit`, so that a huge file is refused without being loaded."""
    try:
        with Path(path).open("rb") as file:
            return file.read(limit + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def _table(sheet: Sheet, form: Form, bounds: Bounds) -> RawTable:
    table = locate(sheet, bounds)
    if not form.classes:
        return table
    numeric = [field for field in form.fields if field.kind is Kind.NUMBER]
    # Only its name or title says what a year-by-age sheet holds.
    labels = [sheet.tab, table.title, Path(sheet.file).stem]
    quantity = next(
        (label for label in labels if any(field.claim(label) for field in numeric)), sheet.tab or sheet.file
    )
    if not vocabulary.stated_unit(quantity, (*vocabulary.COUNT, *vocabulary.BODY_MASS)) and quantity != table.title:
        quantity += "".join(f" ({part}" for part in table.title.split("(")[1:2])
    return unstacked(table, form.classes, quantity)


def _useful_tables(sheets: Sequence[Sheet], form: Form, choices: Choices, notes: list[str]) -> list[RawTable]:
    """Every text file, and each sheet of a workbook that offers something that its earlier sheets do not."""
    tables, failures = [], []
    supplied: set[tuple[str, str]] = set()
    for sheet in sheets:
        wanted = not sheet.tab if choices.sheets is None else sheet.name in choices.sheets
        if choices.sheets is not None and not wanted:
            continue
        try:
            table = _table(sheet, form, choices.bounds.get(sheet.name, Bounds()))
        except InputError as error:
            if wanted:
                raise
            failures.append(error)
            continue
        guesses = (roles.guess(column, form) for column in table.columns)
        offered = {(sheet.file, field.name) for field in guesses if field and field.kind is Kind.NUMBER}
        if wanted or offered - supplied or len(sheets) == 1:
            tables.append(table)
            supplied |= offered
    if not tables:
        raise failures[0] if failures else InputError("No sheet with the needed columns was found. Choose a sheet.")
    if unread := [sheet.tab or sheet.file for sheet in sheets if all(table.sheet is not sheet for table in tables)]:
        notes.append(f"Sheets not read: {listing(unread)}.")
    return tables


def _drop_rows_below_the_years(table: RawTable, columns: list[Column]) -> None:
    """Totals and notes with no label of their own follow the last year."""
    years = [
        column.raw for column in columns if column.table is table and column.role and column.role.kind is Kind.YEAR
    ]
    if not years:
        return
    end = count = len(years[0].cells)
    while end > 1 and all(as_year(column.cells[end - 1]) is None for column in years):
        label = "".join(shown(column.cells[end - 1]) for column in years)
        # "2OO4" is a mistyped year, and must be reported as one.
        if sum(map(str.isdigit, label)) >= 2 and len(label) <= 8:
            break
        end -= 1
    for index in range(end, count):
        cells = [column.cells[index] for column in table.columns if not is_gap(column.cells[index])]
        why = "no year, so taken as a total" if any(map(is_figure, cells)) else "no year"
        table.skipped.append(Skipped(years[0].place(index), " | ".join(map(shown, cells))[:120], why))
    for raw in table.columns:
        del raw.cells[end:]


def _far_apart(columns: list[Column]) -> tuple[Column, Column, float] | None:
    """A catch and a survey whose sizes suggest a thousandfold slip, and their ratio."""

    def typical(*names: str) -> list[tuple[Column, float]]:
        found = ((column, column.converted) for column in columns if column.has_role(*names))
        return [(column, float(np.median(values[values > 0]))) for column, values in found if (values > 0).any()]

    for catch, caught in typical("catch", "catch_kt"):
        for survey, surveyed in typical("survey", "november_survey_kt", "loss_kt"):
            if not _LIKELY_RATIO[0] <= surveyed / caught <= _LIKELY_RATIO[1]:
                return catch, survey, surveyed / caught
    return None


def _check_scale(columns: list[Column], notes: list[str]) -> None:
    if (found := _far_apart(columns)) is None:
        return
    catch, survey, ratio = found
    size = f"{number(ratio, 0)} times" if ratio > 1 else f"1/{number(1 / ratio, 0)} of"
    finding = f"“{survey.name}” is typically {size} “{catch.name}”"
    if not (catch.unit_is_stated and survey.unit_is_stated):
        raise InputError(
            f"{finding}, so their units may be a thousandfold apart. Is each in t or in kt? State both units."
        )
    notes.append(f"{finding}. Check their units; a relative index needs its own catchability (q).")


def _settled_by_scale(column: Column, columns: list[Column]) -> str | None:
    """The one decimal mark, if any, that leaves catch and survey of likely sizes in their stated units."""
    if not all(other.unit_is_stated for other in columns if other.role and other.role.units is vocabulary.MASS):
        return None
    likely = []
    for mark in (POINT, COMMA):
        read_values(column, set(), mark, [])
        if _far_apart([other for other in columns if other.values.size]) is None:
            likely.append(mark)
    column.values = np.empty(0)
    return likely[0] if len(likely) == 1 else None


def _read_columns(columns: list[Column], chosen: str | None, notes: list[str]) -> None:
    marks = {table: proven_marks([c for c in columns if c.table is table]) for table in {c.table for c in columns}}
    doubts = []
    for column in columns:
        try:
            read_values(column, marks[column.table], chosen, notes)
        except AmbiguousNumber as doubt:
            doubts.append(doubt)
    for open_doubt in doubts:
        column = open_doubt.column
        mark = _settled_by_scale(column, columns)
        # Semicolons go with decimal commas; anywhere else a lone point is a decimal point.
        if mark is None and column.table.sheet.delimiter != ";" and COMMA not in "".join(map(shown, column.raw.cells)):
            mark = None if marks[column.table] else POINT
        if mark is None:
            raise open_doubt
        read_values(column, set(), mark, notes)


def identify(sheets: Sequence[Sheet], form: Form, choices: Choices) -> Reading:
    """The tables and each column's role and unit, before any value is read."""
    reading = Reading()
    reading.tables = _useful_tables(sheets, form, choices, reading.notes)
    for table in reading.tables:
        reading.notes += table.notes
        for place, raw in enumerate(table.columns):
            reading.columns.append(Column(f"{table.sheet.name}|{place}|{raw.heading}", table, raw))
    roles.assign_roles(reading.columns, form, choices.roles, reading.notes)
    roles.assign_units(reading.columns, form, choices.units, reading.notes)
    return reading


def read(sheets: Sequence[Sheet], form: Form, choices: Choices | None = None) -> Reading:
    choices, reading = choices or Choices(), Reading()
    try:
        reading = identify(sheets, form, choices)
        roles.check_roles(reading.columns, form)
        roles.check_unit_families(reading.columns)
        for table in reading.tables:
            _drop_rows_below_the_years(table, reading.columns)
        used = [column for column in reading.columns if column.role]
        if unused := [f"“{column.name[:40]}”" for column in reading.columns if not column.role]:
            reading.notes.append(f"Columns not used: {listing(unused[:20])}.")
        _read_columns(used, choices.decimal_mark, reading.notes)
        years = np.concatenate([[], *(column.values for column in used if column.has_role("year"))])
        if not np.isnan(years).all() and np.nanmax(years) - np.nanmin(years) >= limits.MAX_YEARS:
            span = f"The years run from {np.nanmin(years):.0f} to {np.nanmax(years):.0f}"
            raise InputError(f"{span}; the limit is {limits.MAX_YEARS} years.")
        _check_scale(used, reading.notes)
        reading.table = form.build(used, reading.notes)
    except InputError as error:
        reading.problem = str(error)
    return reading
