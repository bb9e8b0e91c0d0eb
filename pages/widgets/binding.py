"""The one way to tie a widget to a value that is kept elsewhere."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from . import session


def bind(
    widget: Callable[..., Any], label: Any, key: str, value: object, assign: Callable[[Any], object], /, **options: Any
) -> Any:
    """Draws `widget` showing `value`. A change goes to `assign`, before the page is computed again."""

    def changed() -> None:
        with session.refusals_shown():
            assign(st.session_state[key])

    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return widget(label, key=key, on_change=changed, **options)
