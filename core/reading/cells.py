"""What a single cell can be: a gap, a year, or a number written in one of several ways."""

import re
from typing import NamedTuple

Cell = str | float
"""Text is trimmed; an empty cell is ''."""
Row = tuple[int, list[Cell]]
"""A row's number in its file, and its cells."""

GAPS = {"", "na", "n/a", "n.a.", "n.a", "#n/a", "#n/d", "nan", "null", "none", "nd", "n.d.", "n/d", "s/d", "<na>"}
GAPS |= {"-", "--", "–", "—", "−", ".", "..", "...", "…"}
POINT, COMMA = ".", ","

_SEASON = re.compile(r"(\d{4}) ?[/–-] ?(\d{2}|\d{4})")
_DATE = re.compile(r"(\d{4})-\d\d-\d\d(?:[ T][\d:]+)?|\d\d?[/.-]\d\d?[/.-](\d{4})")
# As a heading, R writes X1950, FAO's tables [1950] or Y1950.
_MARKED_YEAR = re.compile(r"[XY](\d{4})|\[(\d{4})\]")
_PLAIN_DECIMAL = re.compile(r"[0-9]+\.([0-9]+)")
_CANDIDATE = re.compile(r"([+-]?)([\d.,][\d.,' ]*?)([eE][+-]?\d+)? ?(%?)", re.ASCII)
_WRITTEN = {
    mark: re.compile(rf"(?:\d*|[1-9]\d{{0,2}}([{group}' ])\d{{3}}(?:\1\d{{3}})*)(?:[{mark}]\d*)?")
    for mark, group in ((POINT, COMMA), (COMMA, POINT))
}
_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "’": "'"})


class Readings(NamedTuple):
    """A number's value if the decimal mark is a point, and if it is a comma; None where that reading is impossible."""

    point: float | None
    comma: float | None

    @property
    def ambiguous(self) -> bool:
        return self.point is not None and self.comma is not None and self.point != self.comma


def tidy(text: str) -> str:
    """Every kind of space becomes one plain space."""
    return " ".join(text.replace("\ufeff", "").replace("\u200b", "").split())


def is_gap(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in GAPS


def readings(cell: Cell) -> Readings | None:
    """None for anything but a number. A percentage is returned as a share."""
    if not isinstance(cell, str):
        return Readings(cell, cell)
    if cell.isascii() and cell.isdigit():
        return Readings(float(cell), float(cell))
    if (plain := _PLAIN_DECIMAL.fullmatch(cell)) and len(plain[1]) != 3:
        return Readings(float(cell), None)
    match = _CANDIDATE.fullmatch(cell.translate(_LOOKALIKES).removeprefix("'")) if len(cell) < 60 else None
    if match is None or not any(map(str.isdigit, match[2])):
        return None
    sign, digits, exponent, per_cent = match.groups(default="")

    def read(mark: str) -> float | None:
        if not _WRITTEN[mark].fullmatch(digits):
            return None
        whole, _, fraction = digits.partition(mark)
        return float(f"{sign}0{''.join(filter(str.isdigit, whole))}.{fraction}{exponent}") / (100 if per_cent else 1)

    found = Readings(read(POINT), read(COMMA))
    if exponent and found.ambiguous:
        # Nobody groups thousands before an exponent.
        found = Readings(found.point, None) if POINT in digits else Readings(None, found.comma)
    return None if found == (None, None) else found


def as_year(cell: Cell) -> float | None:
    """A season such as 1985/86 is its first year. A decimal year keeps its fraction."""
    if isinstance(cell, str):
        if len(cell) <= 4 and cell.isascii() and cell.isdigit():
            return float(cell)
        if match := _SEASON.fullmatch(cell):
            return float(match[1]) if str(int(match[1]) + 1).endswith(match[2]) else None
        if match := _DATE.fullmatch(cell):
            return float(match[1] or match[2])
        if match := _MARKED_YEAR.fullmatch(cell):
            return float(match[1] or match[2])
    found = readings(cell)
    possible = [value for value in found or () if value is not None and 0 <= value < 10_000]
    return max(possible, default=None)


def is_calendar_year(cell: Cell) -> bool:
    return 1800 <= (as_year(cell) or 0) < 2200


def is_figure(cell: Cell) -> bool:
    if not isinstance(cell, str) or (cell.isascii() and cell.isdigit()):
        return True
    return readings(cell) is not None or as_year(cell) is not None


def shown(cell: Cell) -> str:
    return cell[:60] if isinstance(cell, str) else f"{cell:.12g}"
