"""Files that are past one of the reader's limits, each with what its refusal must say."""

import io
import zipfile

from core.reading import limits
from tests.support.resaving import ods, xlsx, zipped

_ONE, _TEXT = b"<c><v>1</v></c>", b'<c t="inlineStr"><is><t>a</t></is></c>'


def workbook(rows):
    with zipfile.ZipFile(io.BytesIO(xlsx({"Data": [["1"]]}))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    start, _, rest = parts["xl/worksheets/sheet1.xml"].partition(b"<sheetData>")
    return zipped(
        parts | {"xl/worksheets/sheet1.xml": start + b"<sheetData>" + rows + rest[rest.index(b"</sheetData>") :]}
    )


def word(rows):
    return zipped({"word/document.xml": b"<w:document><w:tbl>" + rows + b"</w:tbl></w:document>"})


def _years(count):
    rows = (",".join([str(1000 + row % 2000), "5", "50"]) for row in range(count))
    return "\n".join([",".join(["year", "catch", "survey"]), *rows]).encode()


_ROWS, _COLUMNS, _CELLS = "more than 200 000 rows", "more than 5 000 columns", "more than 3 000 000 cells"
OVERSIZED = {
    "a large file": (lambda: b"1" * (limits.MAX_BYTES + 1), "larger than 10 MB"),
    "text of too many rows": (lambda: b"year,catch\n" + b"2000,1\n" * limits.MAX_ROWS, _ROWS),
    "text of too many columns": (lambda: b"1," * 6000, _COLUMNS),
    "text of too many cells": (lambda: (b"1," * 19 + b"1\n") * 160_000, _CELLS),
    "quoted text of too many cells": (lambda: (b'"a",' + b"1," * 19 + b"1\n") * 160_000, _CELLS),
    "spaced text of too many cells": (lambda: (b"1 " * 999 + b"1\n") * 3100, _CELLS),
    "spaced text with a long last row": (lambda: b"1 2 3\n" * 190_000 + b"1 " * 6000, _COLUMNS),
    "a workbook that unpacks too far": (lambda: workbook(bytes(limits.MAX_UNPACKED_BYTES)), "unpacks to more than 100"),
    "a workbook of too many cells": (lambda: workbook((b"<row>" + _ONE * 1000 + b"</row>") * 3100), _CELLS),
    "a workbook of rows that end in text": (lambda: workbook((b"<row>" + _ONE + _TEXT + b"</row>") * 200_010), _ROWS),
    "a workbook with a far last cell": (
        lambda: workbook((b"<row>" + _ONE + b"</row>") * 190_000 + b'<row><c r="XFD190001"><v>1</v></c></row>'),
        _COLUMNS,
    ),
    "a workbook of too many sheets": (lambda: xlsx({str(tab): [["1"]] for tab in range(51)}), "more than 50 sheets"),
    "OpenDocument of repeated cells": (lambda: ods({"Data": [["1"] * 1000] * 3100}), _CELLS),
    "a Word table of too many rows": (lambda: word(b"<w:tr><w:tc></w:tc></w:tr>" * 200_010), _ROWS),
    "too many surveys": (lambda: b"year,catch" + b",survey" * 4000 + (b"\n2000" + b",1" * 4001) * 20, "12 surveys"),
    "too many years in 199 000 rows": (lambda: _years(199_000), "limit is 500 years"),
}
FOUND_BY_READING = ("too many surveys", "too many years in 199 000 rows")
"""These show only once the table has been read, so their small likes are tested in their place."""
