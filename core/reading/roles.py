"""Decides which column is what, and in which unit."""

import re
from collections.abc import Callable, Mapping

from ..errors import InputError
from ..text import listing
from . import vocabulary
from .cells import Cell, is_calendar_year, is_figure, is_gap
from .form import Column, Field, Form, Kind
from .layout import RawColumn

NOT_USED = ""
_SAMPLE = 300


def _share(column: RawColumn, test: Callable[[Cell], bool]) -> float:
    cells = [cell for cell in column.cells[:_SAMPLE] if not is_gap(cell)]
    return sum(map(test, cells)) / len(cells) if cells else 0.0


def guess(column: RawColumn, form: Form) -> Field | None:
    claims = [(claim, field) for field in form.fields if (claim := field.claim(column.heading))]
    years = [field for _, field in claims if field.kind is Kind.YEAR]
    # "Survey year" holds years and "catch per year" does not.
    if years and _share(column, is_calendar_year) > 0.8 and "per" not in vocabulary.normalised(column.heading).split():
        return years[0]
    claims = [entry for entry in claims if entry[1].kind is not Kind.YEAR or entry[0][0] == 99]
    if not claims:
        return None
    best = max(claims, key=lambda entry: entry[0])[1]
    is_prose = _share(column, lambda cell: not re.search(r"\d", str(cell))) == 1
    return None if best.kind is Kind.NUMBER and is_prose else best


def _is_row_count(column: RawColumn) -> bool:
    return all(str(cell).removesuffix(".0") in (str(index), str(index + 1)) for index, cell in enumerate(column.cells))


def _fill_by_content(columns: list[Column], form: Form, notes: list[str]) -> None:
    """An unnamed column of years is the year, and one spare column of numbers is the one thing still needed."""
    year = next((field for field in form.fields if field.kind is Kind.YEAR), None)
    for column in columns:
        has_year = any(other.table is column.table and other.role is year for other in columns)
        alone = len(column.table.columns) == 1
        if year and not has_year and not alone and column.role is None and _share(column.raw, is_calendar_year) > 0.9:
            column.role = year
            notes.append(f"“{column.name}” was taken as the year.")
    missing = [field for field in form.fields if field.required and not any(c.role is field for c in columns)]
    spare = [
        column
        for column in columns
        if column.role is None
        and _share(column.raw, is_figure) > 0.5
        and not _is_row_count(column.raw)
        and vocabulary.position(vocabulary.normalised(column.raw.heading), vocabulary.OTHER_QUANTITIES) is None
    ]
    if len(missing) == len(spare) == 1 and missing[0].kind is Kind.NUMBER:
        spare[0].role = missing[0]
        notes.append(f"“{spare[0].name}” was taken as {missing[0].label.lower()}, being the only column left.")


def assign_roles(columns: list[Column], form: Form, chosen: Mapping[str, str], notes: list[str]) -> None:
    for column in columns:
        if column.key not in chosen:
            column.role = guess(column.raw, form)
        elif chosen[column.key] != NOT_USED:
            column.role = form.named(chosen[column.key])
    _fill_by_content([column for column in columns if chosen.get(column.key) != NOT_USED], form, notes)


def check_roles(columns: list[Column], form: Form) -> None:
    for field in form.fields:
        holders = [column for column in columns if column.role is field]
        if field.required and not holders:
            found = listing([f"“{column.name[:40]}”" for column in columns[:12]])
            raise InputError(f"No column was found for {field.label.lower()}. The columns are {found}.")
        # Each sheet has its own columns of years and ages.
        groups = (
            [holders] if field.kind is Kind.NUMBER else [[c for c in holders if c.table is h.table] for h in holders]
        )
        if not field.many and (rivals := next((group for group in groups if len(group) > 1), None)):
            names = listing([f"“{column.name[:40]}”" for column in rivals[:12]])
            raise InputError(f"{names} could each be the {field.label.lower()} column. Choose one.")


def assign_units(columns: list[Column], form: Form, chosen: Mapping[str, str], notes: list[str]) -> None:
    """A column that states no unit takes that of a like column that does, or else the form's usual one."""
    measured = [(column, column.role.units) for column in columns if column.role and column.role.units]
    for column, units in measured:
        picked = next((unit for unit in units if unit.name == chosen.get(column.key)), None)
        column.unit = picked or vocabulary.stated_unit(column.raw.heading, units)
        column.unit_is_stated = column.unit is not None
    for column, units in measured:
        if column.unit is not None:
            continue
        alike = [other.unit for other, family in measured if family is units and other.unit_is_stated]
        usual = next((unit for unit in units if unit.name == form.default_mass), units[0])
        if units is vocabulary.FRACTION:
            column.unit = usual
        else:
            column.unit = next(filter(None, [*alike, _unit_in_title(column.table.title, units)]), usual)
            notes.append(f"“{column.name}” states no unit; {column.unit.name} was assumed.")


def _unit_in_title(title: str, units: vocabulary.Units) -> vocabulary.Unit | None:
    """A title such as "All in kt" speaks for every column; "Catch (t) and biomass (kt)" does not."""
    found = {vocabulary.stated_unit(part, units) for part in re.split(r"[,;)]| and | e | y | et ", title)} - {None}
    return found.pop() if len(found) == 1 else None


def check_unit_families(columns: list[Column]) -> None:
    """A catch in tonnes must not pass for one in numbers, nor the reverse."""
    for column in columns:
        if column.role is None or column.role.units not in (vocabulary.COUNT, vocabulary.MASS):
            continue
        heading, units = column.raw.heading, column.role.units
        if units is vocabulary.COUNT:
            wrong = bool(re.search(r"\b(k?t|kg|ton\w*)$", vocabulary.normalised(heading)))
        else:
            wrong = not column.unit_is_stated and vocabulary.stated_unit(heading, vocabulary.COUNT) is not None
        if wrong:
            needed = "numbers of fish" if units is vocabulary.COUNT else "a mass, such as t or kt"
            raise InputError(
                f"The unit of “{column.name}” does not suit {column.role.label.lower()}, which needs {needed}."
            )
