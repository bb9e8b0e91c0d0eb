"""A screen figure, laid out again for a page or a slide: on white, at a set size, in colour or in greys."""

import html
import re
import textwrap
from typing import Any, NamedTuple

from ..charts.plot import SCREEN_HEIGHT, plain
from ..charts.theme import FONT, GREY, SERIES
from ..exhibit import Exhibit, Figure
from .names import xml_safe

DOTS_PER_INCH = 300
PIXELS_PER_INCH = 96
SCALE = DOTS_PER_INCH / PIXELS_PER_INCH


class Size(NamedTuple):
    label: str
    width: int
    height: int
    font: float
    tallest: int


SIZES = {
    "text": Size("A4 text width", 608, 320, 12, 800),
    "half": Size("Half width", 304, 256, 9, 640),
    "slide": Size("Slide", 1280, 720, 22, 720),
}

_INK, _GRID = "#202020", "#e2e2e2"
_GREYS = {
    tuple(bytes.fromhex(style.colour[1:])): level
    for style, level in zip((*SERIES, GREY), (20, 110, 65, 140, 90, 45, 125), strict=True)
}


def _grey(colour: str) -> str:
    if match := re.fullmatch(r"rgba\((\d+),(\d+),(\d+),([\d.]+)\)", colour):
        rgb, opacity = tuple(map(int, match.groups()[:3])), match[4]
    elif re.fullmatch(r"#[0-9a-fA-F]{6}", colour):
        rgb, opacity = tuple(bytes.fromhex(colour[1:])), "1"
    else:
        return colour
    level = _GREYS.get(rgb, round(0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2]))
    return f"rgba({level},{level},{level},{opacity})"


def _restyled(node: Any, zoom: float, greyscale: bool, key: str = "", parent: str = "") -> Any:
    """A deep copy with fonts, markers and lines scaled, text fit for SVG, and colours greyed if asked."""
    if isinstance(node, dict):
        return {name: _restyled(value, zoom, greyscale, name, key) for name, value in node.items()}
    if isinstance(node, list):
        if key in ("x", "y", "z"):
            return [xml_safe(item) if isinstance(item, str) else item for item in node]
        return [_restyled(item, zoom, greyscale, key, parent) for item in node]
    if isinstance(node, int | float) and (key in ("size", "thickness") or (key, parent) == ("width", "line")):
        return node * zoom
    if isinstance(node, str):
        return _grey(node) if greyscale and "color" in key else xml_safe(node)
    return node


def _wrapped(text: str, pixels: float, font: float) -> str:
    """`text` is already escaped for Plotly."""
    width = max(12, int(pixels / (font * 0.53)))
    parts = xml_safe(text).split("<br>")
    return "<br>".join(plain(line) for part in parts for line in textwrap.wrap(html.unescape(part), width))


def for_paper(exhibit: Exhibit, size: str = "text", *, greyscale: bool = False, titled: bool = True) -> Figure:
    """With `titled`, the image carries its title and basis, so that a simulated result stays labelled as one."""
    assert exhibit.figure is not None
    _, width, height, font, tallest = SIZES[size]
    figure = _restyled(exhibit.figure, font / exhibit.figure["layout"]["font"]["size"], greyscale)
    layout = figure["layout"]
    named = [item for item in (*figure["data"], *layout["shapes"]) if item.get("showlegend")]
    legend_rows = len(named) // max(1, width // int(font * 20))
    wanted = height * layout["height"] / SCREEN_HEIGHT + font * (1.6 * legend_rows + 4 * titled)
    height = min(tallest, max(height, round(wanted)))

    for item in named:
        item["name"] = _wrapped(item["name"], width * 0.65, font)
    panels = sum(name.startswith("yaxis") for name in layout)
    for name, axis in layout.items():
        if re.fullmatch(r"[xy]axis\d*", name):
            room = width * 0.7 if name.startswith("x") else height * 0.55 / panels
            axis["title"]["text"] = _wrapped(axis["title"]["text"], room, font)
            axis.update(gridcolor=_GRID, linecolor=_INK, showline=True, ticks="outside", tickcolor=_INK)

    top = font
    if titled:
        title = _wrapped(plain(exhibit.title), width * 0.85, font)
        basis = _wrapped(plain(exhibit.basis), width * 0.95, font)
        top = font * (1.3 * (title.count("<br>") + basis.count("<br>") + 2) + 1.5)
        place = {"x": 0.01, "xanchor": "left", "y": 1 - font * 1.4 / height, "yanchor": "top"}
        layout["title"] = {"text": f"<b>{title}</b><br>{basis}", "font": {"size": font}, **place}
    layout["legend"].update(xref="container", x=0.01, yref="container", y=0.005, yanchor="bottom")
    layout["font"].update(family=FONT, color=_INK)
    margin = {"l": font * 5.5, "r": font * 1.6, "t": top, "b": font}
    layout.update(width=width, height=height, margin=margin, paper_bgcolor="#ffffff", plot_bgcolor="#ffffff")
    return figure
