"""Tables that the user uploaded or edited. The meeting holds the table; the link holds only its digest."""

import streamlit as st

from core.meeting.model import OwnTable
from core.reading.form import Form

from . import session, text
from .binding import bind
from .inputs import Inputs
from .upload import upload_dialog


def current(inputs: Inputs, key: str) -> OwnTable | None:
    """The user's table, if it is the one in use."""
    own, wanted = session.meeting().tables.get(f"{inputs.scope}.{key}"), inputs.values.get(key)
    if wanted is None:
        return None
    if own is None or own.digest != wanted:
        inputs.drop(key)
        inputs.notices.append(
            "This link was made on uploaded or edited data, which a link does not carry, so the built-in data are "
            "shown. Open the meeting file to get them."
        )
        return None
    inputs.notices.append(f"Using your data: {own.name}. A link does not carry them; the meeting file does.")
    return own


def use(inputs: Inputs, key: str, own: OwnTable, clears: tuple[str, ...] = ()) -> None:
    with session.refusals_shown():
        session.meeting().use_table(inputs.scope, key, own, clears)
    session.tab().seen = session.meeting().inputs


def own_table(
    inputs: Inputs, key: str, form: Form, label: str = "Use your own data", clears: tuple[str, ...] = ()
) -> OwnTable | None:
    """A button that opens the upload dialog and, once there is a table, a switch between it and the built-in data.

    `clears` names the inputs that refer to one table's years or columns.
    """
    own, kept = current(inputs, key), session.meeting().tables.get(f"{inputs.scope}.{key}")
    if inputs.is_hidden:
        return own

    def switch(on: bool) -> None:
        inputs.set(**{**dict.fromkeys(clears), key: kept.digest if on and kept else None})

    state_key = f"{inputs.scope}.{key}"
    if st.button(label, icon=":material/upload:", key=f"{state_key}.open"):
        upload_dialog(state_key, form, lambda new: use(inputs, key, new, clears))
    if kept is not None:
        name = text.literal(kept.name if len(kept.name) < 32 else f"…{kept.name[-30:]}")
        bind(st.toggle, name, f"{state_key}.on", own is not None, switch)
    return own
