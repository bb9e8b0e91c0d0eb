"""The frame around every page: navigation, the link, reset, tabs, and messages in place of tracebacks."""

import logging
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, Literal

import streamlit as st

from core.errors import InputError
from core.exhibit import Exhibit

from . import card, fields, navigation, session, text
from .inputs import Inputs

FITS = "fits"
"""The scope of the assessments' settings, which several pages share."""
_FIT_PREFIXES = ("sardine_", "anchovy_")
_VIEW = "view"
_HEAD_START = 0.05
"""Seconds. A chart that reaches the browser with the headline is drawn first, and doubles the wait for the number."""
_log = logging.getLogger(__name__)

View = tuple[str, Callable[[], None]]
Group = tuple[str, Mapping[str, View]]


@cache
def _style() -> str:
    return f"<style>{Path(__file__).with_name('style.css').read_text(encoding='utf-8')}</style>"


def row(gap: Literal["small", "xsmall"] = "small") -> Any:
    """A container that lays inputs side by side, and wraps them on a narrow screen."""
    return st.container(horizontal=True, vertical_alignment="bottom", gap=gap)


class Page(Inputs):
    def __init__(self, name: str) -> None:
        super().__init__(name, [], [])
        self._fits = Inputs(FITS, self.notices, self.problems)
        self._shared: set[str] = set()
        self._view = "main"
        self._charts_from = 0.0

    def fit_inputs(self, species: str) -> Inputs:
        """For keys that start with `species` and an underscore; they then travel in this page's link."""
        self._shared.add(f"{species}_")
        self._fits.is_hidden = self.is_hidden
        return self._fits

    def check(self) -> None:
        """Stop before any result that a refused input would have fed."""
        if self.problems:
            raise fields.Refused(self.problems)

    def headline(self, *figures: text.Headline) -> None:
        self.check()
        st.html(f'<div class="sb-headline">{"".join(map(text.headline_html, figures))}</div>')
        self._charts_from = time.monotonic() + _HEAD_START

    def show(self, *exhibits: Exhibit, sortable: bool = False) -> None:
        self.check()
        for exhibit in exhibits:
            if exhibit.figure is not None:
                time.sleep(max(0, self._charts_from - time.monotonic()))
            card.show(exhibit, sortable=sortable)

    def tabs(self, tabs: Mapping[str, View | Group]) -> None:
        """By URL name, each tab's label and the function that draws it. Only the open view is computed.

        In place of the function, a tab may hold several views, each with a URL name of its own.
        """
        groups = {
            label: content if isinstance(content, Mapping) else {name: (label, content)}
            for name, (label, content) in tabs.items()
        }
        tab_of = {name: label for label, views in groups.items() for name in views}
        self._view, _ = self._read_option(_VIEW, "the tab", tab_of, None)
        state_key, label = f"{self.scope}.{_VIEW}", tab_of[self._view]

        def changed() -> None:
            self.set(view=next(iter(groups[st.session_state[state_key]])))

        def chosen() -> None:
            self.set(view=st.session_state[f"{state_key}.{label}"])

        if st.session_state.get(state_key) != label:
            st.session_state[state_key] = label
        with st.tabs(list(groups), key=state_key, on_change=changed)[list(groups).index(label)], _explained():
            if len(views := groups[label]) > 1:
                st.session_state[f"{state_key}.{label}"] = self._view
                st.pills(
                    label,
                    list(views),
                    format_func=lambda name: views[name][0],
                    required=True,
                    key=f"{state_key}.{label}",
                    on_change=chosen,
                    label_visibility="collapsed",
                )
            views[self._view][1]()
            self.check()
        self.problems.clear()

    @contextmanager
    def panel(self, label: str, icon: str = "tune") -> Iterator[None]:
        """Inputs behind a button. They are read on every run, but drawn only while it is open."""
        popover = st.popover(label, icon=f":material/{icon}:", key=f"{self.scope}.panel.{label}", on_change="rerun")
        with popover, row(), self.hidden(not popover.open):
            yield

    @contextmanager
    def progress(self, label: str) -> Iterator[Callable[[float], None]]:
        """A bar that appears only if the work reports progress, as a cached result does not."""
        self.check()
        slot = st.empty()

        def advance(fraction: float) -> None:
            slot.progress(min(fraction, 1.0), label)

        try:
            yield advance
        finally:
            slot.empty()

    def go_to(self, name: str, **inputs: object) -> None:
        Inputs(name, [], []).set(**inputs)
        st.switch_page(navigation.script(name))

    def _take_link(self) -> None:
        """A link sets the whole view. A bare address, as from the sidebar, keeps what was last entered."""
        given = st.query_params.to_dict()
        if not given:
            return
        self.values.clear()
        for prefix in given.pop(FITS, "").split(","):
            self._forget_fit(f"{prefix}_")
        if given.get(_VIEW) == "main":
            del given[_VIEW]
        for key, value in given.items():
            scope = FITS if key.startswith(_FIT_PREFIXES) else self.scope
            session.inputs(scope)[key] = value
            session.unchecked().add((scope, key))

    def _forget_fit(self, prefix: str) -> None:
        for key in [key for key in self._fits.values if key.startswith(prefix)]:
            del self._fits.values[key]

    def _write_link(self) -> None:
        # The tab is always named, so that even a link to the defaults is not a bare address.
        link = {_VIEW: self._view, **self.values}
        if self._shared:
            link[FITS] = ",".join(sorted(prefix.rstrip("_") for prefix in self._shared))
            link.update({key: value for key, value in self._fits.values.items() if key.startswith(tuple(self._shared))})
        if link != st.query_params.to_dict():
            st.query_params.from_dict(link)
        session.keep_inputs(self.scope)
        session.keep_inputs(FITS)

    def _reset(self) -> None:
        for key in self.values.keys() - {_VIEW}:
            del self.values[key]
        for prefix in self._shared:
            self._forget_fit(prefix)


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        fields.explain(error)
    except Exception as error:
        _log.exception("A page failed")
        text.problem(
            f"Shoalboard could not compute this view ({type(error).__name__}; the server's log has the details). "
            "Your inputs are kept. Change the last one, or press Reset."
        )


@st.fragment
def _body(name: str, draw: Callable[[Page], None]) -> None:
    """A fragment, so that an input does not send the sidebar and the title again."""
    page = st.session_state.page = Page(name)
    card.start_page()
    messages = st.container(key="notices")
    with _explained():
        draw(page)
        page.check()
    store = session.store()
    with messages:
        text.caveat(*dict.fromkeys(page.notices), *filter(None, [store.problem]))
    store.problem = ""
    if name != "overview":
        page._write_link()


def run_page(name: str, draw: Callable[[Page], None], *, can_reset: bool = True) -> None:
    title = "Shoalboard" if name == "overview" else navigation.PAGES[name].title
    # An emoji is drawn locally; a Material icon as the tab's icon would be fetched from the network.
    st.set_page_config(f"{navigation.PAGES[name].title} · Shoalboard", "🐟", "wide", initial_sidebar_state=250)
    if "page" not in st.session_state or st.session_state.page.scope != name:
        st.session_state.page = Page(name)
        st.session_state.page._take_link()
    st.html(_style())
    navigation.sidebar()
    with st.container(horizontal=True, vertical_alignment="center", key="masthead"):
        st.title(title, anchor=False, width="stretch")
        if can_reset and st.button("Reset", icon=":material/restart_alt:", type="tertiary"):
            st.session_state.page._reset()
        st.html(session.browser_script() + fields.script(), unsafe_allow_javascript=True, width="content")
    _body(name, draw)
