"""A file's bytes to sheets of cells, whatever its name says it is."""

import codecs
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from . import limits
from .cells import Cell, tidy
from .delimited import split_text
from .limits import check_limit

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNCOMPUTED_FORMULA = re.compile(rb"(</f>|<f [^<>]*/>)(<v ?/>|<v></v>|</c>)")


@dataclass(frozen=True, eq=False)
class Sheet:
    file: str
    tab: str
    """Empty for a text file."""
    rows: list[tuple[int, list[Cell]]]
    """The rows that hold anything, each with its number in the file."""
    delimiter: str = ""
    note: str = ""

    @property
    def name(self) -> str:
        return f"{self.file}, sheet {self.tab}" if self.tab else self.file


def _decode(name: str, content: bytes) -> tuple[str, str]:
    """The text, and a note if its encoding had to be assumed."""
    encoding = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    if encoding is None and content[:400].count(0) > len(content[:400]) // 4:
        encoding = "utf-16-le" if content[1:400:2].count(0) > content[0:400:2].count(0) else "utf-16-be"
    try:
        text, note = content.decode(encoding or "utf-8"), ""
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{name} is damaged: it is marked as {encoding.upper()} text but is not.") from None
        # Windows, DOS and old Macs put the accented letters of Western languages at different bytes.
        texts = {page: content.decode(page, errors="replace") for page in ("cp1252", "cp850", "mac_roman")}
        page = max(texts, key=lambda page: len(re.findall("[áàâãçéèêíñóôõú\xa0]", texts[page][:20_000])))
        text, note = texts[page], f"{name} is not UTF-8; it was read as code page {page}."
    text = text.rstrip("\x1a\0")
    if re.search("[\x00-\x08\x0e-\x19]", text):
        raise InputError(f"{name} is not a text file or an Excel workbook. Save it as CSV or xlsx.")
    return text, note


def _cell(value: object, per_cent: bool = False) -> Cell:
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value * 100:.13f}%" if per_cent else float(value)
    return "" if value is None else tidy(str(value))


def _filled_rows(name: str, rows: Iterable[tuple[int, list[Cell]]]) -> list[tuple[int, list[Cell]]]:
    kept, cells, widest = [], 0, 0
    for number, row in rows:
        cells += len(row)
        check_limit(name, cells, limits.MAX_CELLS, "cells")
        while row and row[-1] == "":
            row.pop()
        if row:
            kept.append((number, row))
            widest = max(widest, len(row))
            check_limit(name, len(kept), limits.MAX_ROWS, "rows")
            check_limit(name, widest, limits.MAX_COLUMNS, "columns")
            check_limit(name, widest * len(kept), limits.MAX_CELLS, "cells")
    return kept


def _xlsx_tabs(name: str, content: bytes) -> Iterator[tuple[str, Iterable[list[Cell]]]]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
            raise InputError(
                f"{name} unpacks to more than {limits.MAX_UNPACKED_BYTES // 10**6} MB, which is the limit."
            )
        uncomputed = False
        for part in archive.namelist():
            if part.startswith("xl/worksheets/"):
                xml = archive.read(part)
                check_limit(name, xml.count(b"</v></c></row>"), limits.MAX_ROWS, "rows")
                uncomputed = uncomputed or bool(_UNCOMPUTED_FORMULA.search(xml))

    def rows(tab: str, book: Any) -> Iterator[Any]:
        # The size that a workbook declares for a sheet is often wrong.
        book[tab].reset_dimensions()
        for count, row in enumerate(book[tab].iter_rows()):
            check_limit(name, count, 1_048_576, "rows")
            yield row

    def cells(tab: str) -> Iterator[list[Cell]]:
        written = rows(tab, formulas) if formulas else None
        for row in rows(tab, values):
            found = [_cell(cell.value, "%" in (cell.number_format or "")) for cell in row]
            # A formula that was never calculated has no value, and must not pass for a gap.
            for place, cell in enumerate(next(written) if written else ()):
                if cell.data_type == "f" and row[place].value is None and row[place].data_type == "n":
                    found[place] = _cell(cell.value)
            yield found

    values = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True) if uncomputed else None
    for tab in values.worksheets:
        yield tab.title, cells(tab.title)


def _xls_tabs(content: bytes) -> Iterator[tuple[str, Iterable[list[Cell]]]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True, formatting_info=True)

    def read(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _cell(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        look = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        value = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        return _cell(value, look is not None and "%" in (look.format_str or ""))

    for tab in book.sheets():
        yield tab.name, ([read(cell) for cell in row] for row in tab.get_rows())


def _workbook(name: str, tabs: Iterator[tuple[str, Iterable[list[Cell]]]]) -> list[Sheet]:
    sheets: list[Sheet] = []
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            for tab, rows in tabs:
                sheets.append(Sheet(name, tab, _filled_rows(name, enumerate(rows, start=1))))
                check_limit(name, len(sheets), limits.MAX_SHEETS, "sheets")
    except InputError:
        raise
    except Exception:
        # The workbook libraries fail on a damaged file in dozens of ways.
        raise InputError(
            f"{name} is damaged, password-protected or not an Excel workbook. Save it as xlsx or CSV."
        ) from None
    return sheets


def open_sheets(name: str, content: bytes) -> list[Sheet]:
    limits.check_size(name, len(content))
    if content.startswith(b"PK\x03\x04"):
        sheets = _workbook(name, _xlsx_tabs(name, content))
    elif content.startswith(b"\xd0\xcf\x11\xe0"):
        sheets = _workbook(name, _xls_tabs(content))
    else:
        text, note = _decode(name, content)
        delimiter, rows = split_text(name, text)
        sheets = [Sheet(name, "", _filled_rows(name, rows), delimiter, note)]
    if not any(sheet.rows for sheet in sheets):
        raise InputError(f"{name} is empty.")
    return [sheet for sheet in sheets if sheet.rows]
