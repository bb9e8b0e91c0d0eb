"""The report that the meeting has gathered; the list of meetings; and the history."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from core.errors import InputError
from core.export import web_page
from core.export.names import file_name
from core.meeting.model import Report, ReportItem
from pages.widgets import card, meetings, session, text
from pages.widgets.binding import bind
from pages.widgets.frame import Page, row, run_page

_DOCX = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"


def report_field(widget: Callable[..., Any], report: Report, name: str, label: str, **options: Any) -> None:
    bind(
        widget, label, f"report.{name}", getattr(report, name), partial(session.meeting().edit_report, name), **options
    )


def downloads(page: Page, report: Report) -> None:
    state = session.meeting().report_state
    with row():
        word = st.empty()
        name = file_name(report.title, "html")
        st.download_button(
            "Download HTML",
            lambda: web_page.report_page(report),
            name,
            "text/html",
            on_click="ignore",
            icon=":material/download:",
        )
        report_field(st.toggle, report, "greyscale", "Print style (greyscale)")
    if st.session_state.get("word", (None,))[0] != state:
        if not word.button("Build the Word file", type="primary", icon=":material/description:"):
            return
        from core.export.word import report_document

        try:
            with page.progress("Drawing the charts") as progress:
                st.session_state.word = state, report_document(report, progress)
        except InputError as error:
            text.problem(str(error))
            return
    content, name = st.session_state.word[1], file_name(report.title, "docx")
    word.download_button(
        "Download Word", lambda: content, name, _DOCX, type="primary", on_click="ignore", icon=":material/download:"
    )


def item_card(report: Report, label: str, item: ReportItem) -> None:
    meeting = session.meeting()

    def field(widget: Callable[..., Any], name: str, value: str, **options: Any) -> None:
        assign = partial(meeting.edit_item, item.key, name)
        bind(widget, name.capitalize(), f"{meeting.id}.{item.key}.{name}", value, assign, **options)

    with st.container(border=True, gap="xsmall", key=f"item-{item.key}"):
        with st.container(horizontal=True, vertical_alignment="center"):
            card.title(f"{label}. {item.exhibit.title}")
            for name, icon, change, disabled in (
                ("Up", "arrow_upward", partial(meeting.move_item, item.key, -1), item is report.items[0]),
                ("Down", "arrow_downward", partial(meeting.move_item, item.key, 1), item is report.items[-1]),
                ("Remove", "delete", partial(meeting.remove_item, item.key), False),
            ):
                key = f"{item.key}.{name}"
                st.button(name, key, on_click=change, icon=f":material/{icon}:", type="tertiary", disabled=disabled)
        text.small(" ".join(filter(None, [item.exhibit.caption, item.note])))
        details = st.expander("Show and edit", key=f"{item.key}.open", on_change="rerun", type="compact")
        if details.open:
            with details:
                field(st.text_input, "title", item.exhibit.title)
                field(st.text_area, "caption", item.exhibit.caption, height="content")
                field(st.text_area, "note", item.note, height="content")
                card.body(item.exhibit, item.key)
                text.small(item.provenance)


def report_tab(page: Page) -> None:
    report = session.meeting().report
    with row():
        report_field(st.text_input, report, "title", "Report title", width=480, max_chars=200)
        report_field(st.text_input, report, "date", "Date", width=200, max_chars=60)
    report_field(st.text_area, report, "notes", "Notes", height="content")
    downloads(page, report)
    if not report.items:
        text.prose(
            "Nothing is in the report yet. Press “Add to report” on any chart or table; it is kept as it then was."
        )
    for kind, number, item in report.numbered():
        item_card(report, f"{kind} {number}", item)


def draw(page: Page) -> None:
    with page.progress("Reading the meeting") as progress:
        damage = session.meeting().damage(progress)
    meetings.damage_line(damage)
    page.tabs(
        {
            "report": ("Report", lambda: report_tab(page)),
            "file": ("Meetings", lambda: meetings.meetings_tab(damage)),
            "history": ("History", meetings.history_tab),
        }
    )


run_page("report", draw, can_reset=False)
