"""What the rule evaluation simulates: the operating model, its assumptions, and how many futures."""

import streamlit as st

from core import datasets
from core.evaluation import draws, stocks
from core.evaluation.assumptions import FIXED_TAC_LABEL, GROUPS, Assumptions
from core.evaluation.futures import Setup
from core.evaluation.operating_models import Anchovy, from_draws, operating_model
from core.meeting.model import OwnTable
from core.reading.draws_form import DRAWS

from . import own_data
from .frame import Page, row

MOST_SIMULATIONS = 20_000
"""The page runs dozens of rules at a time, and shares the server; the command goes higher."""


def own_draws(page: Page, *, with_button: bool = False) -> OwnTable | None:
    """A stored table that is not one stock stays in the meeting, and the page says why it is not used."""
    notices = len(page.notices)
    with page.hidden(not with_button):
        own = own_data.own_table(page, "draws", DRAWS, "Use your own posterior draws")
    if own and (reason := draws.refusal(own.table)):
        page.notices[notices:] = [f"The printed model is shown in place of “{own.name}”. {reason}"]
        return None
    return own


def _assumption_inputs(page: Page, usual: Assumptions, unused: set[str]) -> Assumptions:
    values = {}
    for group, members in GROUPS.items():
        if not page.is_hidden and members.keys() - unused:
            st.subheader(group, anchor=False)
        with row():
            for key, about in members.items():
                with page.hidden(key in unused):
                    values[key] = page.parameter(key, about.parameter, getattr(usual, key))
    fixed = page.toggle("fixed_initial_tac", FIXED_TAC_LABEL, usual.fixed_initial_tac)
    return Assumptions(**values, fixed_initial_tac=fixed)


def setup_inputs(page: Page, preset: str) -> tuple[Setup, Anchovy]:
    own = own_draws(page)
    with page.panel("Simulation", "casino"):
        described = datasets.load("annex_models").set_index("model")["description"]
        models = {name: f"{name}: {described[name]}" for name in stocks.reproducible()}
        with page.hidden(own is not None):
            name = page.select("model", "Operating model", models, width=450)
        count = page.whole("simulations", "Simulations", Setup.simulations, 10, MOST_SIMULATIONS, step=1000, width=150)
        seed = page.whole("seed", "Seed", Setup.seed, 0, 2**32 - 1, width=150)
        model = from_draws(own.name, own.table) if own else operating_model(name)
        with st.container(width=790):
            assumed = _assumption_inputs(page, Assumptions().as_for(preset), model.unused())
    model = Anchovy(model.stock, assumed)
    return Setup(model, count, seed), model
