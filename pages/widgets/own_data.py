"""Tables that the user uploaded or edited. The meeting holds the table; the link holds only its digest."""

import streamlit as st

from core.meeting.model import OwnTable
from core.reading.form import Form

from . import session, text
from .inputs import Inputs
from .table_editor import editor as editor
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
