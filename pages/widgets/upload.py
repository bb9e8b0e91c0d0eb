"""The dialog that reads an upload or a paste, shows what was read, and lets the user correct it."""

from collections.abc import Callable, Sequence

import pandas as pd
import streamlit as st

from core.errors import InputError
from core.export.names import file_name
from core.export.spreadsheet import to_csv
from core.meeting.model import OwnTable
from core.reading import limits
from core.reading.cells import is_gap, shown
from core.reading.form import Column, Form
from core.reading.layout import Bounds
from core.reading.reader import Choices, Reading, open_files, read
from core.reading.roles import NOT_USED
from core.reading.sheets import Sheet

from . import text

_MARKS = {"": "Work it out", ".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
_MOST_COLUMNS_SHOWN = 40
_ASSUMED = "assumed"


def _opened(key: str) -> tuple[list[Sheet], dict[str, dict[str, str]]]:
    """The sheets given, and the user's corrections to their columns. New files start with no corrections."""
    left, right = st.columns(2)
    megabytes = limits.MAX_BYTES // 10**6
    uploads = left.file_uploader(
        "CSV, text or Excel", accept_multiple_files=True, max_upload_size=megabytes, key=f"{key}.files"
    )
    pasted = right.text_area("Or paste from a spreadsheet, then press Ctrl+Enter", height=100, key=f"{key}.paste")
    signature = [upload.file_id for upload in uploads], pasted
    if st.session_state.get("upload", (None,))[0] != signature:
        files = [(upload.name, upload.getvalue()) for upload in uploads]
        files += [("Pasted table", pasted.encode(errors="replace"))] if pasted.strip() else []
        st.session_state.upload = signature, open_files(files), {"roles": {}, "units": {}}
    return st.session_state.upload[1:]


def _bounds(key: str, sheets: Sequence[Sheet]) -> dict[str, Bounds]:
    bounds = {}
    for sheet in sheets:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            header, last = (
                st.number_input(label, 1, None, None, placeholder="Found", width=150, key=f"{key}.{label}.{sheet.name}")
                for label in ("Header row", "Last row")
            )
            text.small(sheet.name)
        bounds[sheet.name] = Bounds(header, last)
    return bounds


def _column_row(key: str, column: Column, form: Form, corrections: dict[str, dict[str, str]]) -> None:
    def chooser(kind: str, label: str, options: dict[str, str], current: str) -> None:
        state_key = f"{key}.{kind}.{column.key}"
        st.session_state[state_key] = current

        def changed() -> None:
            corrections[kind][column.key] = st.session_state[state_key]

        label = text.literal(f"{label} of {column.name}")
        st.selectbox(
            label,
            options,
            format_func=options.__getitem__,
            key=state_key,
            on_change=changed,
            label_visibility="collapsed",
        )

    name, role, unit = st.columns([5, 3, 2], vertical_alignment="center")
    with name:
        first = [shown(cell) for cell in column.raw.cells[:200] if not is_gap(cell)][:3]
        text.prose(f"{column.name}:  {'  ·  '.join(first)}")
    with role:
        roles = {NOT_USED: "Not used", **{field.name: field.label for field in form.fields}}
        chooser("roles", "Role", roles, column.role.name if column.role else NOT_USED)
    if column.role and column.unit:
        with unit:
            units = {} if column.unit_is_stated else {_ASSUMED: f"{column.unit.name} (assumed)"}
            units |= {option.name: option.name for option in column.role.units}
            chooser("units", "Unit", units, column.unit.name if column.unit_is_stated else _ASSUMED)


def _reading(key: str, form: Form) -> Reading | None:
    sheets, corrections = _opened(key)
    if not sheets:
        return None
    verdict = st.container()
    columns = st.container(gap="xxsmall")
    with st.expander("Sheets, rows and decimal mark"):
        names = [sheet.name for sheet in sheets]
        chosen = (
            st.multiselect("Sheets", names, placeholder="Those with the needed columns", key=f"{key}.sheets") or None
        )
        bounds = _bounds(key, [sheet for sheet in sheets if sheet.name in (chosen or names)][:8])
        mark = st.selectbox("Decimal mark", _MARKS, format_func=_MARKS.__getitem__, width=240, key=f"{key}.mark")
    reading = read(sheets, form, Choices(chosen, bounds, corrections["roles"], corrections["units"], mark or None))
    with verdict:
        if reading.problem:
            text.problem(reading.problem)
        text.caveat(*reading.notes)
    with columns:
        for column in reading.columns[:_MOST_COLUMNS_SHOWN]:
            _column_row(key, column, form, corrections)
    return reading


def _preview(reading: Reading, form: Form) -> None:
    if reading.table is not None:
        labels = {field.name: field.label if "unit" in reading.table else field.heading for field in form.fields}
        headers = [labels.get(name, name.replace("_", " ").capitalize()) for name in reading.table.columns]
        st.dataframe(reading.table.head(1000).set_axis(headers, axis=1), hide_index=True, height=210, placeholder="–")
    if reading.skipped:
        text.prose(f"Skipped: {len(reading.skipped)}")
        st.dataframe(pd.DataFrame(reading.skipped[:200], columns=["Where", "What", "Why"]), hide_index=True)


@st.dialog("Use your own data", width="large")
def upload_dialog(key: str, form: Form, accept: Callable[[OwnTable], None]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        text.prose(form.guidance)
        name = file_name(f"template {form.title}", "csv")
        st.download_button(
            "Template", lambda: to_csv(form.template()), name, "text/csv", on_click="ignore", icon=":material/download:"
        )
        button = st.empty()
    try:
        reading = _reading(key, form)
    except InputError as error:
        text.problem(str(error))
        reading = None
    if reading is not None:
        _preview(reading, form)
    ready = reading is not None and reading.table is not None
    if button.button("Use these data", type="primary", disabled=not ready) and reading is not None:
        files = dict.fromkeys(table.sheet.file for table in reading.tables)
        accept(OwnTable(", ".join(files), reading.checked()))
        del st.session_state["upload"]
        st.rerun()
