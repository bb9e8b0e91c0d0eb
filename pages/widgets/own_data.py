"""Tables that the user uploaded or edited. The meeting holds the table; the link holds only its digest."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from core.meeting.model import OwnTable
from core.reading.form import Form

from . import session, text
from .inputs import Inputs
from .upload import upload_dialog


def current(inputs: Inputs, key: str) -> OwnTable | None:
    """The user's table, if it is the one in use."""
    own, wanted = session.meeting().tables.get(f"{inputs.scope}.{key}"), inputs.values.get(key)
    if wanted is None:
        return None
    if own is None or own.digest != wanted:
        del inputs.values[key]
        inputs.notices.append(
            "This link was made on uploaded or edited data, which a link does not carry, so the built-in data are "
            "shown. Open the meeting file to get them."
        )
        return None
    inputs.notices.append(f"Using your data: {own.name}. A link does not carry them; the meeting file does.")
    return own


def use(inputs: Inputs, key: str, own: OwnTable) -> None:
    session.meeting().tables[f"{inputs.scope}.{key}"] = own
    inputs.set(**{key: own.digest})
    session.keep()


def own_table(
    inputs: Inputs, key: str, form: Form, label: str = "Use your own data", clears: tuple[str, ...] = ()
) -> OwnTable | None:
    """A button that opens the upload dialog and, once there is a table, a switch between it and the built-in data.

    `clears` names the inputs that refer to one table's years or columns.
    """
    own, kept = current(inputs, key), session.meeting().tables.get(f"{inputs.scope}.{key}")
    if inputs.is_hidden:
        return own

    def accept(new: OwnTable) -> None:
        inputs.set(**dict.fromkeys(clears))
        use(inputs, key, new)

    state_key = f"{inputs.scope}.{key}"
    if st.button(label, icon=":material/upload:", key=f"{state_key}.open"):
        upload_dialog(state_key, form, accept)
    if kept is not None:
        st.session_state[f"{state_key}.on"] = own is not None
        change = {**dict.fromkeys(clears), key: None if own else kept.digest}
        st.toggle(
            text.literal(kept.name if len(kept.name) < 32 else f"…{kept.name[-30:]}"),
            key=f"{state_key}.on",
            on_change=inputs.set,
            kwargs=change,
        )
    return own


def editor(key: str, table: pd.DataFrame, changed: Callable[[pd.DataFrame], None], **options: Any) -> None:
    """An editable table. `changed` gets the whole table after each edit, before the page is computed again."""
    # Streamlit keeps edits as differences from the table first given, which must therefore stay put.
    state = st.session_state.setdefault(f"{key}.state", {"count": 0, "base": None, "latest": None})
    if f"{key}.{state['count']}" not in st.session_state or not _same(state["latest"], table):
        state.update(count=state["count"] + 1, base=table, latest=table)
    widget_key = f"{key}.{state['count']}"

    def apply() -> None:
        edits, rows = st.session_state[widget_key], state["base"].to_dict("records")
        for index, cells in edits["edited_rows"].items():
            rows[int(index)].update(cells)
        rows = [row for index, row in enumerate(rows) if index not in edits["deleted_rows"]] + edits["added_rows"]
        state["latest"] = pd.DataFrame(rows, columns=table.columns).astype(float)
        changed(state["latest"])

    st.data_editor(
        state["base"].reset_index(drop=True),
        key=widget_key,
        on_change=apply,
        hide_index=True,
        placeholder="–",
        **options,
    )


def _same(first: pd.DataFrame, second: pd.DataFrame) -> bool:
    return first.astype(float).reset_index(drop=True).equals(second.astype(float).reset_index(drop=True))
