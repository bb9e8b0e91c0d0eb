"""The report that the meeting has gathered, and the meeting file."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from core.errors import InputError
from core.export import web_page
from core.export.names import file_name
from core.meeting import file
from core.meeting.model import Meeting, Report, ReportItem
from core.memo import fingerprint
from pages.widgets import card, session, text
from pages.widgets.frame import Page, row, run_page

_DOCX = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"


def bound(
    widget: Callable[..., Any], label: str, key: str, value: object, assign: Callable[[Any], None], **options: Any
) -> None:
    """A widget that shows a value of the meeting and writes any change straight back to it."""

    def changed() -> None:
        assign(st.session_state[key])
        session.keep()

    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    widget(label, key=key, on_change=changed, **options)


def report_field(widget: Callable[..., Any], report: Report, name: str, label: str, **options: Any) -> None:
    bound(widget, label, f"report.{name}", getattr(report, name), lambda value: setattr(report, name, value), **options)


def downloads(page: Page, report: Report) -> None:
    state = fingerprint(
        [
            {
                **vars(report),
                "items": [(item.key, item.note, item.exhibit.title, item.exhibit.caption) for item in report.items],
            }
        ]
    )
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
    def act(change: Callable[[], object]) -> None:
        change()
        session.keep()

    def reword(name: str) -> Callable[[str], None]:
        return lambda value: setattr(item, "exhibit", replace(item.exhibit, **{name: value}))  # type: ignore[arg-type]

    def remove() -> None:
        if item in report.items:
            st.session_state.removed = report.items.index(item), item
            report.items.remove(item)

    with st.container(border=True, gap="xsmall", key=f"item-{item.key}"):
        with st.container(horizontal=True, vertical_alignment="center"):
            card.title(f"{label}. {item.exhibit.title}")
            for name, icon, change, disabled in (
                ("Up", "arrow_upward", lambda: report.move(item, -1), item is report.items[0]),
                ("Down", "arrow_downward", lambda: report.move(item, 1), item is report.items[-1]),
                ("Remove", "delete", remove, False),
            ):
                st.button(
                    name,
                    icon=f":material/{icon}:",
                    type="tertiary",
                    key=f"{item.key}.{name}",
                    disabled=disabled,
                    on_click=act,
                    args=(change,),
                )
        text.small(" ".join(filter(None, [item.exhibit.caption, item.note])))
        details = st.expander("Show and edit", key=f"{item.key}.open", on_change="rerun", type="compact")
        if details.open:
            with details:
                bound(st.text_input, "Title", f"{item.key}.title", item.exhibit.title, reword("title"))
                bound(
                    st.text_area,
                    "Caption",
                    f"{item.key}.caption",
                    item.exhibit.caption,
                    reword("caption"),
                    height="content",
                )
                bound(
                    st.text_area,
                    "Note",
                    f"{item.key}.note",
                    item.note,
                    lambda value: setattr(item, "note", value),
                    height="content",
                )
                card.body(item.exhibit, item.key)
                text.small(item.provenance)


def report_tab(page: Page) -> None:
    report = session.meeting().report
    with row():
        report_field(st.text_input, report, "title", "Report title", width=480, max_chars=200)
        report_field(st.text_input, report, "date", "Date", width=200, max_chars=60)
    report_field(st.text_area, report, "notes", "Notes", height="content")
    downloads(page, report)

    def put_back() -> None:
        report.items.insert(*st.session_state.pop("removed"))
        session.keep()

    if "removed" in st.session_state:
        st.button("Put back the last item removed", icon=":material/undo:", type="tertiary", on_click=put_back)
    if not report.items:
        text.prose(
            "Nothing is in the report yet. Press “Add to report” on any chart or table; it is kept as it then was."
        )
    for kind, number, item in report.numbered():
        item_card(report, f"{kind} {number}", item)


def swap_meeting(new: Meeting, message: str) -> None:
    st.session_state.earlier_meeting = session.meeting()
    session.replace_meeting(new)
    session.inputs("report")["view"] = "file"
    st.session_state.pop("removed", None)
    st.session_state.file_message = text.caveat, message


def meeting_tab() -> None:
    meeting = session.meeting()

    def opened() -> None:
        if (upload := st.session_state.meeting_file) is not None:
            try:
                swap_meeting(file.loads(upload.getvalue()), f"Opened {upload.name}.")
            except InputError as error:
                st.session_state.file_message = text.problem, f"{error} Your present work is untouched."

    text.prose(
        f"One file holds every page's inputs, your own tables ({len(meeting.tables)}), the pins ({len(meeting.pins)}), "
        f"and the report with its items ({len(meeting.report.items)}) and notes."
    )
    with row():
        name = file_name(f"meeting {meeting.report.date}", "json")
        st.download_button(
            "Save the meeting file",
            lambda: file.dumps(meeting),
            name,
            "application/json",
            type="primary",
            on_click="ignore",
            icon=":material/save:",
        )
        st.button("Start a new meeting", on_click=swap_meeting, args=(Meeting(), "This is a new meeting."))
        if "earlier_meeting" in st.session_state:
            earlier = st.session_state.earlier_meeting
            st.button(
                "Go back to the work before",
                icon=":material/undo:",
                on_click=swap_meeting,
                args=(earlier, "The earlier work is back."),
            )
    st.file_uploader(
        "Open a meeting file, in place of the present work", key="meeting_file", on_change=opened, width=520
    )
    if "file_message" in st.session_state:
        show, message = st.session_state.pop("file_message")
        show(message)


def draw(page: Page) -> None:
    page.tabs({"report": ("Report", lambda: report_tab(page)), "file": ("Meeting file", meeting_tab)})


run_page("report", draw, can_reset=False)
