"""This viewer's meeting, found again after a reload by a cookie."""

import streamlit as st

from core.meeting import autosave
from core.meeting.model import Meeting

COOKIE = "shoalboard_meeting"


def store() -> autosave.Autosave:
    if "autosave" not in st.session_state:
        st.session_state.autosave = autosave.for_token(st.context.cookies.get(COOKIE))
    return st.session_state.autosave


def meeting() -> Meeting:
    return store().meeting


def keep() -> None:
    """Call after changing the meeting's pins, tables or report."""
    store().save()


def inputs(scope: str) -> dict[str, str]:
    """A page's inputs. Each browser tab has its own, so that two tabs can show two what-ifs."""
    if "inputs" not in st.session_state:
        st.session_state.inputs = {name: dict(values) for name, values in meeting().inputs.items()}
        # Stored inputs are checked as a link's are.
        unchecked().update((name, key) for name, values in meeting().inputs.items() for key in values)
    return st.session_state.inputs.setdefault(scope, {})


def keep_inputs(scope: str) -> None:
    if meeting().inputs.get(scope, {}) != inputs(scope):
        meeting().inputs[scope] = dict(inputs(scope))
        store().save_inputs()


def replace_meeting(new: Meeting) -> None:
    store().meeting = new
    st.session_state.pop("inputs", None)
    keep()


def unchecked() -> set[tuple[str, str]]:
    """The inputs that came from a link or a file and have not yet been read by their widget."""
    return st.session_state.setdefault("unchecked", set())


def browser_script() -> str:
    # Back and Forward change only the URL; a reload makes the page read it again.
    return f"""<script>
document.cookie = "{COOKIE}={store().token}; max-age={autosave.KEPT_DAYS * 86400}; path=/; samesite=strict";
window.onpopstate = () => location.reload();
</script>"""
