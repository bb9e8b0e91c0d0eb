"""The card that shows an exhibit, with its downloads and "Add to report"."""

from html import escape
from pathlib import Path

import streamlit as st

from core.errors import InputError
from core.exhibit import Exhibit
from core.export import paper, spreadsheet, web_page
from core.export.names import file_name, xml_safe
from core.text import span

from . import session, status, text
from .binding import bind
from .drawing import body, caption

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_image_buttons = st.components.v2.component(
    "image_buttons",
    html='<div class="sb-images"><button data-format="png">PNG, 300 dpi</button>\n'
    '<button data-format="svg">SVG</button><span role="alert"></span></div>',
    js=Path(__file__).with_name("save_image.js").read_text(encoding="utf-8"),
    isolate_styles=False,
)


def _chart_downloads(exhibit: Exhibit, key: str) -> None:
    # Kept outside the widgets, so that one choice serves every chart.
    choice = st.session_state.setdefault("export", {"size": "text", "greyscale": False})
    sizes = {name: size.label for name, size in paper.SIZES.items()}

    bind(
        st.segmented_control,
        "Size",
        f"{key}.size",
        choice["size"],
        lambda size: choice.update(size=size),
        options=sizes,
        format_func=sizes.__getitem__,
        required=True,
    )
    grey = "Print style (greyscale)"
    bind(st.toggle, grey, f"{key}.greyscale", choice["greyscale"], lambda on: choice.update(greyscale=on))
    size, greyscale = choice["size"], choice["greyscale"]
    name = f"{exhibit.title} {sizes[size]}{' grey' if greyscale else ''}"
    image = {
        "figure": paper.for_paper(exhibit, size, greyscale=greyscale),
        "names": {extension: file_name(name, extension) for extension in ("png", "svg")},
        "alt": xml_safe(exhibit.alt),
        "scale": paper.SCALE,
        "dpi": paper.DOTS_PER_INCH,
    }
    _image_buttons(data=image, key=f"{key}.images")
    st.download_button(
        "Interactive HTML",
        lambda: web_page.exhibit_page(exhibit, greyscale=greyscale),
        file_name(exhibit.title, "html"),
        "text/html",
        key=f"{key}.html",
        on_click="ignore",
    )


def _data_downloads(exhibit: Exhibit, key: str) -> None:
    files = {
        "CSV": (lambda: spreadsheet.to_csv(exhibit.table), "csv", "text/csv"),
        "Excel": (lambda: spreadsheet.to_workbook(exhibit), "xlsx", _XLSX),
    }
    with st.container(horizontal=True):
        for label, (build, extension, mime) in files.items():
            name = file_name(exhibit.title, extension)
            st.download_button(label, build, name, mime, key=f"{key}.{extension}", on_click="ignore")


def title(words: str) -> None:
    st.html(f'<h3 class="sb-title">{escape(words)}</h3>', width="stretch")


def add_to_report(*exhibits: Exhibit) -> None:
    """Call it while the page is drawn, not from a callback."""
    meeting = session.meeting()
    try:
        meeting.add_items(*exhibits)
    except InputError as error:
        text.problem(str(error))
        return
    last = meeting.item_count
    items = f"item{'s' * (len(exhibits) > 1)} {span(last - len(exhibits) + 1, last)}"
    if meeting.problem:
        status.redraw_if_changed()
        st.toast(f"Not saved yet: {items} of the report.", icon=":material/warning:")
    else:
        st.toast(f"Added to the report as {items}.", icon=":material/check:")


@st.fragment
def _actions(exhibit: Exhibit, key: str) -> None:
    """A fragment, so that downloading or adding does not compute the page again."""
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        title(exhibit.title)
        menu = st.popover("Download", type="tertiary", icon=":material/download:", key=f"{key}.menu", on_change="rerun")
        added = st.button("Add to report", type="tertiary", icon=":material/playlist_add:", key=f"{key}.add")
    if menu.open:
        with menu:
            if exhibit.figure is not None:
                _chart_downloads(exhibit, key)
            _data_downloads(exhibit, key)
    if added:
        add_to_report(exhibit)


def show(exhibit: Exhibit, *, sortable: bool = False) -> None:
    # Numbered by position, as titles change with the inputs.
    st.session_state.cards = st.session_state.get("cards", 0) + 1
    key = f"card-{st.session_state.cards}"
    with st.container(gap=None, key=key):
        _actions(exhibit, key)
        body(exhibit, key, sortable=sortable)
        caption(exhibit)


def start_page() -> None:
    st.session_state.cards = 0
