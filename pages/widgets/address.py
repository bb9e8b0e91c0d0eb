"""A page's address. Opening one sets the meeting's inputs; after that it only shows them."""

from collections.abc import Collection, Mapping

import streamlit as st

from core.meeting.access import PASS
from core.meeting.entries import Tier

from . import session
from .session import FITS, VIEW

_SPECIES = ("sardine", "anchovy")
_NO_TABS = "main"


def of_fits(species: Collection[str], held: Mapping[str, str] | None = None) -> dict[str, str]:
    """The settings of those species' assessments."""
    held = session.inputs(FITS) if held is None else held
    return {key: text for key, text in held.items() if key.partition("_")[0] in species}


def take(page: str, *, is_retraced: bool) -> None:
    """A link sets the whole view. A bare address, as from the sidebar, keeps what was last entered.

    `is_retraced` is for Back and Forward within a page, which are their own way back.
    """
    given = st.query_params.to_dict()
    given.pop(PASS, None)
    tab = session.tab()
    if reopening := tab.reopening:
        tab.reopening, tab.offer = None, session.set_inputs(reopening, "A report item replaced", Tier.INPUTS)
        tab.unread.update({(scope, key): False for scope, texts in reopening.items() for key in texts if texts[key]})
        return
    if not given:
        return
    held = {page: session.inputs(page), FITS: session.inputs(FITS)}
    changes: dict[str, dict[str, str | None]] = {
        page: dict.fromkeys(held[page]),
        FITS: dict.fromkeys(of_fits(given.pop(FITS, "").split(","))),
    }
    if given.get(VIEW) == _NO_TABS:
        del given[VIEW]
    brought = []
    for key, text in given.items():
        scope = FITS if key.startswith(tuple(f"{name}_" for name in _SPECIES)) else page
        changes[scope][key] = text
        if held[scope].get(key) != text:
            brought.append((scope, key))
    if is_retraced:
        session.set_inputs(changes, "Back or Forward changed", Tier.TYPING)
    else:
        tab.offer = session.set_inputs(changes, "A link replaced", Tier.INPUTS)
    tab.unread.update(dict.fromkeys(brought, True))


def write(page: str, view: str | None, species: Collection[str]) -> None:
    # The tab is always named, so that even a link to the defaults is not a bare address.
    link = {VIEW: view or _NO_TABS, **session.inputs(page)}
    if species:
        link |= {FITS: ",".join(sorted(species)), **of_fits(species)}
    if link != st.query_params.to_dict():
        st.query_params.from_dict(link)
