"""Finds where a sheet's data begin, and what heads its columns."""

import re
from itertools import pairwise, zip_longest

from ..errors import InputError
from . import vocabulary as words
from .cells import Cell, is_calendar_year, is_figure, is_gap, shown
from .delimited import looks_like_data
from .sheets import Sheet

Row = tuple[int, list[Cell]]
_CLASS_HEADING = re.compile(r"(?i)(?:ages?|idade|edad|âge|[axl])?[ _.]?(\d{1,3}(?:[.,]\d+)?) ?(?:cm)?[+-]?")


def filled_cells(row: list[Cell]) -> list[Cell]:
    return [cell for cell in row if cell != ""]


def is_comment(row: list[Cell]) -> bool:
    return str(filled_cells(row)[0]).startswith("#") and not is_gap(filled_cells(row)[0])


def names_a_key(cell: Cell) -> bool:
    return isinstance(cell, str) and words.starts_with(cell, (*words.YEAR, *words.AGE, *words.MONTH))


def first_year_across(rows: list[Row], index: int) -> int | None:
    """The column where a row of years begins, if the years run across."""
    row = rows[index][1]
    years = [place for place, cell in enumerate(row) if is_calendar_year(cell)]
    if len(years) < 2 or years[0] == 0 or any(is_figure(row[place]) for place in set(range(len(row))) - set(years)):
        return None
    below = [cells[years[0]] for _, cells in rows[index + 1 : index + 6] if len(cells) > years[0]]
    labelled = any(map(names_a_key, row[: years[0]]))
    return years[0] if labelled or (len(years) > 2 and not all(map(is_calendar_year, below))) else None


def _is_class_header(row: list[Cell]) -> bool:
    """`year, 1, 2, 3+`: numbers that head columns of ages or lengths."""
    classes = [cell for cell in filled_cells(row) if _CLASS_HEADING.fullmatch(shown(cell))]
    labels = [cell for cell in filled_cells(row) if cell not in classes]
    if len(classes) < 2 or any(map(is_figure, labels)):
        return False
    steps = {round(class_of(shown(b)) - class_of(shown(a)), 6) for a, b in pairwise(classes)}
    return any(map(names_a_key, labels)) or (row[0] == "" and not labels and steps <= {0.5, 1} and len(classes) > 2)


def class_of(heading: str) -> float:
    match = _CLASS_HEADING.fullmatch(heading)
    return float(match[1].replace(",", ".")) if match else float("nan")


def first_data_row(sheet: Sheet, rows: list[Row]) -> int:
    wide = max(len(filled_cells(row)) for _, row in rows) > 1
    for index, (_, row) in enumerate(rows):
        filled = filled_cells(row)
        if is_comment(row) or _is_class_header(row):
            continue
        if first_year_across(rows, index) is not None:
            return index
        # A title such as "Updated:, 2024" can look like data, but a header follows it.
        headed = any(len(filled_cells(later)) > 1 and _is_header(later) for _, later in rows[index + 1 : index + 6])
        after_header = any(
            len(filled_cells(earlier)) > 1 and _is_header(earlier) for _, earlier in rows[max(0, index - 3) : index]
        )
        if after_header and any(map(is_calendar_year, filled)):
            return index
        if looks_like_data(row) and (after_header or (not headed and (len(filled) > 1 or not wide))):
            return index
    raise InputError(f"{sheet.name} has no rows of numbers.")


def _is_header(row: list[Cell]) -> bool:
    if _is_class_header(row):
        return True
    labels = [cell for cell in filled_cells(row) if isinstance(cell, str) and not is_figure(cell)]
    return any(map(names_a_key, labels)) and (
        len(labels) == len(filled_cells(row)) or sum(map(is_calendar_year, row)) > 2
    )


def find_headings(above: list[Row], one_column: bool) -> tuple[list[str], int]:
    """The headings from the rows above the data, and the index of the first row that they use."""
    candidates = [index for index, (_, row) in enumerate(above) if len(filled_cells(row)) > 1 or one_column]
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
        if not upper[place] and lower[place] and not names_a_key(lower[place]) and not names_a_key(upper[place - 1]):
            upper[place] = upper[place - 1]
