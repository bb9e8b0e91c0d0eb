"""Finds the table in a sheet: its header, its rows, which way the years run, and what lies around it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest
from typing import NamedTuple

from ..errors import InputError
from . import vocabulary as words
from .cells import Cell, is_calendar_year, is_figure, is_gap, readings, shown
from .delimited import looks_like_data
from .sheets import Sheet

Row = tuple[int, list[Cell]]
_CLASS_HEADING = re.compile(r"(?i)(?:ages?|idade|edad|âge|[axl])?[ _.]?(\d{1,3}(?:[.,]\d+)?) ?(?:cm)?[+-]?")


class Bounds(NamedTuple):
    """The user's corrections, as row numbers in the file."""

    header: int | None = None
    last: int | None = None


class Skipped(NamedTuple):
    place: str
    text: str
    why: str


@dataclass(frozen=True, eq=False)
class RawColumn:
    heading: str
    cells: list[Cell]
    place: Callable[[int], str]
    """A cell's row and column in the file, for messages."""


@dataclass(eq=False)
class RawTable:
    sheet: Sheet
    columns: list[RawColumn] = field(default_factory=list)
    title: str = ""
    skipped: list[Skipped] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _filled(row: list[Cell]) -> list[Cell]:
    return [cell for cell in row if cell != ""]


def _text(row: list[Cell]) -> str:
    return " | ".join(map(shown, _filled(row)[:8]))[:120]


def _is_comment(row: list[Cell]) -> bool:
    return str(_filled(row)[0]).startswith("#") and not is_gap(_filled(row)[0])


def _names_a_key(cell: Cell) -> bool:
    return isinstance(cell, str) and words.starts_with(cell, (*words.YEAR, *words.AGE, *words.MONTH))


def _first_year_across(rows: list[Row], index: int) -> int | None:
    """The column where a row of years begins, if the years run across."""
    row = rows[index][1]
    years = [place for place, cell in enumerate(row) if is_calendar_year(cell)]
    if len(years) < 2 or years[0] == 0 or any(is_figure(row[place]) for place in set(range(len(row))) - set(years)):
        return None
    below = [cells[years[0]] for _, cells in rows[index + 1 : index + 6] if len(cells) > years[0]]
    labelled = any(map(_names_a_key, row[: years[0]]))
    return years[0] if labelled or (len(years) > 2 and not all(map(is_calendar_year, below))) else None


def _is_class_header(row: list[Cell]) -> bool:
    """`year, 1, 2, 3+`: numbers that head columns of ages or lengths."""
    classes = [cell for cell in _filled(row) if _CLASS_HEADING.fullmatch(shown(cell))]
    labels = [cell for cell in _filled(row) if cell not in classes]
    if len(classes) < 2 or any(map(is_figure, labels)):
        return False
    steps = {round(class_of(shown(b)) - class_of(shown(a)), 6) for a, b in pairwise(classes)}
    return any(map(_names_a_key, labels)) or (row[0] == "" and not labels and steps <= {0.5, 1} and len(classes) > 2)


def class_of(heading: str) -> float:
    match = _CLASS_HEADING.fullmatch(heading)
    return float(match[1].replace(",", ".")) if match else float("nan")


def _first_data_row(sheet: Sheet, rows: list[Row]) -> int:
    wide = max(len(_filled(row)) for _, row in rows) > 1
    for index, (_, row) in enumerate(rows):
        filled = _filled(row)
        if _is_comment(row) or _is_class_header(row):
            continue
        if _first_year_across(rows, index) is not None:
            return index
        # A title such as "Updated:, 2024" can look like data, but a header follows it.
        headed = any(len(_filled(later)) > 1 and _is_header(later) for _, later in rows[index + 1 : index + 6])
        after_header = any(
            len(_filled(earlier)) > 1 and _is_header(earlier) for _, earlier in rows[max(0, index - 3) : index]
        )
        if after_header and any(map(is_calendar_year, filled)):
            return index
        if looks_like_data(row) and (after_header or (not headed and (len(filled) > 1 or not wide))):
            return index
    raise InputError(f"{sheet.name} has no rows of numbers.")


def _is_header(row: list[Cell]) -> bool:
    if _is_class_header(row):
        return True
    labels = [cell for cell in _filled(row) if isinstance(cell, str) and not is_figure(cell)]
    return any(map(_names_a_key, labels)) and (len(labels) == len(_filled(row)) or sum(map(is_calendar_year, row)) > 2)


def _headings(above: list[Row], one_column: bool) -> tuple[list[str], int]:
    """The headings from the rows above the data, and the index of the first row that they use."""
    candidates = [index for index, (_, row) in enumerate(above) if len(_filled(row)) > 1 or one_column]
    if not candidates:
        return [], len(above)
    start = next((index for index in reversed(candidates) if _is_header(above[index][1])), candidates[-1])
    while start > 0 and all(isinstance(cell, str) and words.is_only_a_unit(cell) for cell in above[start][1]):
        start -= 1
    layers = [[shown(cell) if isinstance(cell, float) else cell for cell in above[start][1]]]
    for _, row in above[start + 1 :]:
        if row[0] == "" or (all(words.is_only_a_unit(str(cell)) for cell in row[1:]) and len(row) > 1):
            layers.append([f"({cell})" if cell and words.is_only_a_unit(str(cell)) else str(cell) for cell in row])
    upper = [str(cell) for cell in above[start - 1][1]] if start else []
    quantities = (*words.CATCH, *words.SURVEY, *words.YEAR)
    if len(upper) > 1 and all(words.position(words.normalised(cell), quantities) is not None for cell in upper if cell):
        start, layers = start - 1, [upper, *layers]
    if len(layers) > 1:
        _spread_merged_cells(layers[0], layers[1])
    headings = [" ".join(filter(None, parts)) for parts in zip_longest(*layers, fillvalue="")]
    headings[0] = headings[0].lstrip("# ")
    return headings, start


def _spread_merged_cells(upper: list[str], lower: list[str]) -> None:
    """A heading merged over several columns is stored in the first of them only."""
    upper += [""] * (len(lower) - len(upper))
    for place in range(1, len(lower)):
        if not upper[place] and lower[place] and not _names_a_key(lower[place]) and not _names_a_key(upper[place - 1]):
            upper[place] = upper[place - 1]


def _why_not_data(row: list[Cell], headings: list[str], past_the_end: bool) -> str:
    filled = _filled(row)
    if _is_comment(row):
        return "a comment"
    if isinstance(filled[0], str) and not is_figure(filled[0]):
        if words.starts_with(filled[0], words.SUMMARIES):
            return "a total or a note"
        if [str(cell) for cell in filled] == [heading for heading in headings if heading]:
            return "the header again"
    if not any(map(is_figure, filled)) and (past_the_end or (len(filled) == 1 and len(headings) > 1)):
        return "no numbers"
    return ""


def _has_row_names(sheet: Sheet, headings: list[str], body: list[Row]) -> bool:
    """R's write.table gives its row names no heading, so the header is one cell short."""
    if not sheet.delimiter or len(headings) < 2 or max(len(row) for _, row in body) != len(headings) + 1:
        return False
    names, seconds = ([row[place] for _, row in body if len(row) > place] for place in (0, 1))
    if len(set(names)) < len(names):
        return False
    year_first = _names_a_key(headings[0])
    if all(map(is_calendar_year, names)):
        return not any(map(_names_a_key, headings)) or (year_first and names == seconds)
    return (
        all(map(is_figure, seconds))
        if year_first
        else all(len(row) > len(headings) or row[-1] == "" for _, row in body[:1])
    )


def _columns_down(table: RawTable, headings: list[str], body: list[Row]) -> None:
    sheet = table.sheet
    if _has_row_names(sheet, headings, body):
        headings = ["", *headings]
    for number, row in body:
        if sheet.delimiter in (",", " ") and headings and any(map(is_figure, row[len(headings) :])):
            raise InputError(
                f"{sheet.name}, row {number} has more values than the header has columns. "
                "Give every column a heading, and remove any commas or spaces inside numbers."
            )
    numbers = [number for number, _ in body]
    for index in range(max(len(headings), *(len(row) for _, row in body))):
        heading = headings[index] if index < len(headings) else ""
        label = f"“{heading[:60]}”" if heading else _letters(index)
        cells = [row[index] if index < len(row) else "" for _, row in body]
        if heading or _filled(cells):
            table.columns.append(
                RawColumn(heading, cells, _placer(numbers, f"{sheet.name}, row ", f", column {label}"))
            )


def _placer(positions: list[int] | list[str], before: str, after: str) -> Callable[[int], str]:
    return lambda index: f"{before}{positions[index]}{after}"


def _columns_across(table: RawTable, rows: list[Row], first: int) -> None:
    sheet, years = table.sheet, rows[0][1]
    places = []
    for place in range(first, max(len(row) for _, row in rows)):
        top, column = years[place] if place < len(years) else "", [row[place] for _, row in rows if place < len(row)]
        if is_figure(top) or (any(map(is_figure, column)) and not words.starts_with(str(top), words.SUMMARIES)):
            places.append(place)
        elif _filled(column):
            table.skipped.append(Skipped(f"{sheet.name}, column {_letters(place)}", _text(column), "a total or a note"))
    letters = [_letters(place) for place in places]
    for number, row in rows:
        heading = "Year" if row is years else " ".join(map(shown, _filled(row[:first])))
        cells = [row[place] if place < len(row) else "" for place in places]
        if not _filled(cells) or heading.lower() in words.SUMMARIES:
            table.skipped.append(Skipped(f"{sheet.name}, row {number}", _text(row), "a total or a note"))
        else:
            place_of = _placer(letters, f"{sheet.name}, row {number} (“{heading[:60]}”), column ", "")
            table.columns.append(RawColumn(heading, cells, place_of))
    table.notes.append(f"In {sheet.name} the years run across.")


def locate(sheet: Sheet, bounds: Bounds) -> RawTable:
    table = RawTable(sheet, notes=[sheet.note] if sheet.note else [])

    def skip(rows: list[Row], why: str) -> None:
        table.skipped += [Skipped(f"{sheet.name}, row {number}", _text(row), why) for number, row in rows]

    rows = [row for row in sheet.rows if (bounds.header or 0) <= row[0] <= (bounds.last or row[0])]
    skip(
        [row for row in sheet.rows if not (bounds.header or 0) <= row[0] <= (bounds.last or row[0])],
        "outside the chosen rows",
    )
    if not rows:
        raise InputError(f"{sheet.name} has nothing in the chosen rows.")
    start = _first_data_row(sheet, rows)
    if (first := _first_year_across(rows, start)) is not None:
        top = start
        while top > 0 and len(rows[top - 1][1]) > first + 1:
            top -= 1
        _columns_across(table, [rows[start], *rows[top:start], *rows[start + 1 :]], first)
    else:
        headings, top = _headings(
            rows[:start], one_column=len(_filled(rows[start][1])) == 1 and len(rows[start][1]) == 1
        )
        if bounds.header and top > 0:
            headings, top, start = [shown(cell) for cell in rows[0][1]], 0, 1
        end = next(index for index in range(len(rows) - 1, -1, -1) if any(map(is_figure, rows[index][1])))
        body = []
        for index in range(start, len(rows)):
            if why := _why_not_data(rows[index][1], headings, index > end):
                skip([rows[index]], why)
            else:
                body.append(rows[index])
        if not body:
            raise InputError(f"{sheet.name} has no rows of numbers.")
        _columns_down(table, headings, body)
    skip(rows[:top], "above the header")
    table.title = " ".join(_text(row) for _, row in rows[:top])
    return table


def unstacked(table: RawTable, key: str, quantity: str) -> RawTable:
    """A year-by-age (or by-length) sheet as a long table, with columns headed `key` and `quantity`."""
    classes = [column for column in table.columns if readings(f"{class_of(column.heading)}")]
    if len(classes) < 2:
        return table
    count = len(classes[0].cells)

    def repeated(column: RawColumn) -> RawColumn:
        return RawColumn(column.heading, column.cells * len(classes), lambda index: column.place(index % count))

    def place(index: int) -> str:
        return classes[index // count].place(index % count)

    others = [
        repeated(c) for c in table.columns if c not in classes and not words.starts_with(c.heading, words.SUMMARIES)
    ]
    labels: list[Cell] = [class_of(column.heading) for column in classes for _ in range(count)]
    values = [cell for column in classes for cell in column.cells]
    columns = [*others, RawColumn(key, labels, place), RawColumn(quantity, values, place)]
    return RawTable(table.sheet, columns, table.title, table.skipped, table.notes)
