"""The report as a Word document, with real tables and numbered captions."""

import io
from functools import partial

import docx
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Mm, Pt, RGBColor

from ..exhibit import Exhibit
from ..meeting.model import Report
from ..memo import Progress, no_progress
from ..text import unbroken
from .images import Tick, to_png
from .names import xml_safe
from .paper import for_paper

TEXT_WIDTH_MM = 160
_MOST_COLUMNS = 9
"""A wider table is printed in parts, each repeating the first column."""


def _element(tag: str, **attributes: str) -> BaseOxmlElement:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})


def _blank_document(report: Report) -> Document:
    document = docx.Document()
    section = document.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Mm(25)
    footer = section.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    page_number = _element("fldSimple", instr="PAGE")
    page_number.append(footer.add_run("1")._r)
    footer._p.append(page_number)
    for name, size in (("Normal", 10.5), ("Caption", 10)):
        font = document.styles[name].font
        font.name, font.size, font.bold, font.color.rgb = "Arial", Pt(size), False, RGBColor(0x1B, 0x25, 0x30)
    properties = document.core_properties
    properties.title, properties.author, properties.comments = xml_safe(report.title)[:255], "Shoalboard", ""
    return document


def _caption(document: Document, kind: str, number: int, exhibit: Exhibit) -> None:
    paragraph = document.add_paragraph(style="Caption")
    paragraph.paragraph_format.keep_with_next = True
    paragraph.paragraph_format.space_before, paragraph.paragraph_format.space_after = Pt(8), Pt(4)
    paragraph.add_run(f"{kind} ").bold = True
    # A sequence field lets Word renumber the caption when it is pasted into another document.
    counter, digits = _element("fldSimple", instr=f"SEQ {kind} \\* ARABIC"), paragraph.add_run(str(number))
    digits.bold = True
    counter.append(digits._r)
    paragraph._p.append(counter)
    paragraph.add_run(xml_safe(f". {exhibit.title}. ")).bold = True
    paragraph.add_run(xml_safe(exhibit.caption))


def _column_widths(rows: list[list[str]]) -> list[float]:
    """In millimetres: room for each column's longest word, and the rest shared by length of text."""
    columns = list(zip(*rows, strict=True))
    least = [4 + 1.7 * min(22, max(len(word) for text in column for word in text.split(" "))) for column in columns]
    wanted = [min(70, max(map(len, column[1:]), default=1)) + 4 for column in columns]
    spare = TEXT_WIDTH_MM - sum(least)
    if spare < 0:
        return [width * TEXT_WIDTH_MM / sum(least) for width in least]
    return [width + spare * want**2 / sum(w**2 for w in wanted) for width, want in zip(least, wanted, strict=True)]


def _table(document: Document, exhibit: Exhibit, columns: list[int], greyscale: bool, tick: Tick) -> None:
    names, numeric = list(exhibit.table.columns), exhibit.numeric_columns()
    rows = [[unbroken(xml_safe(row[column])) for column in columns] for row in [names, *exhibit.text_rows()]]
    widths = [Mm(width) for width in _column_widths(rows)]
    table = document.add_table(rows=0, cols=len(columns), style="Table Grid")
    table.autofit = False
    for grid_column, width in zip(table.columns, widths, strict=True):
        grid_column.width = width
    for index, texts in enumerate(rows):
        tick()
        row = table.add_row()
        row._tr.get_or_add_trPr().extend(_element(tag) for tag in ("cantSplit", "tblHeader")[: 1 if index else 2])
        for cell, column, text in zip(row.cells, columns, texts, strict=True):
            paragraph = cell.paragraphs[0]
            run = paragraph.add_run(text)
            run.font.size, run.bold = Pt(8.5), index == 0
            paragraph.paragraph_format.keep_with_next = len(rows) < 16 or index < 2
            if numeric[column]:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            if fill := exhibit.shade(index - 1, names[column]) if index else "E8EEF4":
                fill = fill[2:4] * 3 if greyscale else fill
                cell._tc.get_or_add_tcPr().append(_element("shd", val="clear", fill=fill))


def _tables(document: Document, exhibit: Exhibit, greyscale: bool, tick: Tick) -> None:
    others = list(range(1, len(exhibit.table.columns)))
    parts = max(1, -(-len(others) // (_MOST_COLUMNS - 1)))
    size = max(1, -(-len(others) // parts))
    for part in range(parts):
        if part:
            document.add_paragraph().paragraph_format.space_after = Pt(0)
        _table(document, exhibit, [0, *others[part * size : (part + 1) * size]], greyscale, tick)


def _picture(document: Document, exhibit: Exhibit, greyscale: bool, tick: Tick) -> None:
    image = to_png(for_paper(exhibit, greyscale=greyscale, titled=False), exhibit.title, tick)
    paragraph = document.add_paragraph()
    paragraph.paragraph_format.keep_with_next, paragraph.paragraph_format.space_after = True, Pt(0)
    picture = paragraph.add_run().add_picture(io.BytesIO(image), width=Mm(TEXT_WIDTH_MM))
    picture._inline.docPr.set("descr", xml_safe(exhibit.alt))


def report_document(report: Report, progress: Progress = no_progress) -> bytes:
    document = _blank_document(report)
    document.add_heading(xml_safe(report.title), level=0)
    for text in filter(None, (report.date, report.notes)):
        document.add_paragraph(xml_safe(text))
    for done, (kind, number, item) in enumerate(report.numbered()):
        tick = partial(progress, done / len(report.items))
        tick()
        if item.exhibit.figure is None:
            _caption(document, kind, number, item.exhibit)
            _tables(document, item.exhibit, report.greyscale, tick)
        else:
            _picture(document, item.exhibit, report.greyscale, tick)
            _caption(document, kind, number, item.exhibit)
        provenance = document.add_paragraph()
        provenance.paragraph_format.space_before, provenance.paragraph_format.keep_together = Pt(3), True
        font = provenance.add_run(xml_safe(item.provenance)).font
        font.size, font.color.rgb = Pt(8), RGBColor(0x55, 0x60, 0x6B)
        if item.note:
            document.add_paragraph(xml_safe(item.note))
    out = io.BytesIO()
    document.save(out)
    return out.getvalue()
