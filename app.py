"""The overview page, and Streamlit's entry."""

import streamlit as st

from core.charts.overview import headlines
from pages.widgets import navigation, session, text
from pages.widgets.frame import Page, run_page


def draw(page: Page) -> None:
    text.prose("Answers for a fisheries working group: South African anchovy and sardine, and Angolan horse mackerel.")
    text.small("Each number is marked published (in a paper), computed (by us, from a published method) or assumed.")
    figures = list(headlines(session.meeting().item_count).items())
    for start in range(0, len(figures), 3):
        for column, (name, figure) in zip(
            st.columns(3, gap="xsmall", border=True), figures[start : start + 3], strict=True
        ):
            with column, st.container(gap=None, key=f"overview-{name}"):
                navigation.link(name)
                st.html(text.headline_html(text.Headline(*figure)))


run_page("overview", draw, can_reset=False)
