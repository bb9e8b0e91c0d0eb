"""Exhibits as HTML that needs no network."""

import json
from collections.abc import Sequence
from html import escape
from pathlib import Path

from ..exhibit import Exhibit
from ..meeting.model import Report, ReportItem
from ..text import unbroken
from .paper import for_paper

# The page may run its own scripts and may load nothing.
_POLICY = "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data: blob:"
PLOTLY_CONFIG = {"displaylogo": False, "responsive": True, "modeBarButtons": [["zoom2d", "pan2d", "resetScale2d"]]}


def table_html(exhibit: Exhibit) -> str:
    columns = list(exhibit.table.columns)
    classes = [' class="number"' if numeric else "" for numeric in exhibit.numeric_columns()]
    head = "".join(f'<th scope="col"{kind}>{escape(name)}</th>' for name, kind in zip(columns, classes, strict=True))
    rows = []
    for index, texts in enumerate(exhibit.text_rows()):
        cells = []
        for column, kind, text in zip(columns, classes, texts, strict=True):
            shade = exhibit.shade_css(index, column)
            style = f' style="{shade}"' if shade else ""
            cells.append(f"<td{kind}{style}>{escape(text if kind else unbroken(text))}</td>")
        rows.append(f"<tr>{''.join(cells)}</tr>")
    label = escape(exhibit.title)
    return f'<table aria-label="{label}"><thead><tr>{head}</tr></thead><tbody>{"".join(rows)}</tbody></table>'


def _chart_html(exhibit: Exhibit, element: str, greyscale: bool) -> str:
    figure = for_paper(exhibit, greyscale=greyscale, titled=False)
    del figure["layout"]["width"]
    figure["layout"]["height"] += 60
    # An unescaped "<" could close the script element.
    spec = json.dumps({**figure, "config": PLOTLY_CONFIG}).replace("<", "\\u003c")
    chart = f'<div id="{element}" role="img" aria-label="{escape(exhibit.alt)}"></div>'
    return f'{chart}<script>Plotly.newPlot("{element}", {spec});</script>'


def _section(index: int, label: str, item: ReportItem, greyscale: bool) -> str:
    exhibit = item.exhibit
    caption = f'<p class="caption"><b>{escape(f"{label} {exhibit.title}.".strip())}</b> {escape(exhibit.caption)}</p>'
    if exhibit.figure is None:
        body = caption + table_html(exhibit)
    else:
        body = _chart_html(exhibit, f"chart-{index}", greyscale) + caption
    note = f'<p class="note">{escape(item.note)}</p>' if item.note else ""
    return f'<section>{body}<p class="provenance">{escape(item.provenance)}</p>{note}</section>'


def _document(title: str, opening: str, items: Sequence[tuple[str, ReportItem]], greyscale: bool) -> bytes:
    from plotly.offline import get_plotlyjs

    library = f"<script>{get_plotlyjs()}</script>" if any(item.exhibit.figure for _, item in items) else ""
    style = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
    sections = "\n".join(_section(index, *entry, greyscale) for index, entry in enumerate(items))
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{style}</style>{library}</head>\n<body>{opening}{sections}</body></html>"
    ).encode(errors="replace")


def exhibit_page(exhibit: Exhibit, *, greyscale: bool = False) -> bytes:
    return _document(exhibit.title, "", [("", ReportItem(exhibit))], greyscale)


def report_page(report: Report) -> bytes:
    opening = f'<h1>{escape(report.title)}</h1><p>{escape(report.date)}</p><p class="note">{escape(report.notes)}</p>'
    return _document(
        report.title, opening, [(f"{kind} {n}.", item) for kind, n, item in report.numbered()], report.greyscale
    )
