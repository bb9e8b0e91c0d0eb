"""What yield can a stock replace?"""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from core.charts import replacement_yield as charts
from core.charts import yield_diagnostics
from core.errors import InputError
from core.reading.stock_form import STOCK
from core.replacement_yield import diagnostics
from core.replacement_yield import stock as stocks
from core.replacement_yield.fit import Fit, kept_fit
from core.replacement_yield.stock import HORSE_MACKEREL, Edit, Stock
from core.text import percent, significant
from pages.widgets import own_data, text
from pages.widgets.frame import Page, row, run_page
from pages.widgets.inputs import as_text
from pages.widgets.text import Headline

PER_SURVEY = [f"{name}{number}" for name in ("use", "q", "q_sd") for number in range(1, 13)]
ABOUT_THE_DATA = ("edits", "years", "catch", "catches", *PER_SURVEY)


def survey_inputs(page: Page, stock: Stock) -> tuple[list[dict[str, Any] | None], bool]:
    """Each survey's q and prior, or None if it is left out; and whether all values weigh the same."""
    chosen: list[dict[str, Any] | None] = []
    with page.panel("Surveys"):
        for place, survey in enumerate(stock.surveys, start=1):
            with row():
                used = page.toggle(f"use{place}", text.literal(survey.name), True, width=220)
                q = page.number(f"q{place}", "Catchability, q", 1.0, 1e-9, 1e9, step=0.1)
                spread = page.number(f"q_sd{place}", "Prior's log spread (0 fixes q)", 0.0, 0, 10, step=0.05)
            chosen.append({"q": q, "q_sd": spread} if used else None)
        return chosen, page.toggle("equal_weights", "Equal weights: ignore any CVs")


def doubted_catch_switch(page: Page, series: str, edits: list[Edit]) -> None:
    if doubted := stocks.doubted_catch(series):
        on = doubted[0] in edits
        others = [edit for edit in edits if edit[:2] != doubted[0][:2]]
        st.session_state["doubted"] = on
        meaning = "Puts the 2001 T. capensis catch of 255 kt, which the paper doubts, at the mean of its neighbours."
        change = {"edits": stocks.edits_text(others if on else others + doubted) or None}
        st.toggle("Drop the doubted 2001 catch", key="doubted", help=meaning, on_change=page.set, kwargs=change)


def answer(page: Page, result: Fit, original: Fit | None) -> None:
    stock, (value, se), last = result.stock, result.replacement_yield, int(result.stock.years[-1])
    before = f" Before the edits: {significant(original.replacement_yield.value)} {stock.unit}." if original else ""
    interval = yield_diagnostics.interval_text(result, *diagnostics.profile_interval(result))
    depletion = result.depletion_in(last)
    page.headline(
        Headline(
            "Replacement yield",
            f"{significant(value)} {stock.unit}",
            f"SE {significant(se, 2)}; 95% interval {interval}.{before}",
        ),
        Headline(
            f"Biomass in {last}",
            f"{significant(result.biomass_in(last).value)} {stock.unit}",
            f"{percent(depletion.value)} of {stock.first_year}'s, with an SE of {percent(depletion.se)}.",
        ),
    )
    text.caveat(*result.doubts())


def edit_table(page: Page, stock: Stock, edits: list[Edit]) -> None:
    def changed(table: pd.DataFrame) -> None:
        page.set(edits=stocks.edits_text(stocks.edits_between(stock, table)) or None)

    def leave_out() -> None:
        chosen, st.session_state.leave_out = st.session_state.leave_out, None
        page.set(
            edits=stocks.edits_text(
                [*(edit for edit in edits if edit[:2] != chosen), Edit(chosen[0], chosen[1], np.nan)]
            )
        )

    table, names = stocks.as_table(stock, edits), ["catch", *(survey.name for survey in stock.surveys)]
    present = {
        (column, int(stock.years[row])): f"{stock.years[row]} {names[column]}"
        for row, column in np.argwhere(table.notna().to_numpy()[:, 1:])
    }
    meaning = "Or clear its cell. A catch that is left out is put on the line between its neighbours."
    st.selectbox("Leave out a value", present, None, present.__getitem__, "leave_out", meaning, leave_out)
    columns = {name: st.column_config.NumberColumn(format="%.10g") for name in table}
    own_data.editor(
        "yield_data", table, changed, column_config=columns, disabled=["Year"], height=350, alt="Catch and surveys"
    )


def projection(page: Page, result: Fit) -> None:
    unit, usual = result.stock.unit, yield_diagnostics.usual_catches(result)
    with row():
        recent = result.stock.latest_catch
        catch = page.number(
            "catch", f"Constant catch ({unit})", recent, 0, 1e12, step=max(1.0, round(recent / 20)), width=170
        )
        years = page.whole("horizon", "Years ahead", 10, 1, 50, width=140)
        catches = page.numbers("catches", f"Catches for the table ({unit})", as_text(usual), 1e12, 30, width=380)
    page.show(charts.projection_chart(result, catch, years), yield_diagnostics.decline_table(result, catches, years))


def uncertainty(page: Page, result: Fit) -> None:
    with row():
        refits = page.whole("refits", "Bootstrap refits", 1000, 10, diagnostics.MAX_REFITS, step=500)
        seed = page.whole("seed", "Seed", 1, 0, 2**32 - 1)
    found = diagnostics.bootstrap(result, refits, seed)
    intervals = {"Likelihood profile": diagnostics.profile_interval(result), "Bootstrap": tuple(found.interval)}
    page.headline(
        *(Headline(f"{name}, 95%", yield_diagnostics.interval_text(result, *ends)) for name, ends in intervals.items())
    )
    page.show(yield_diagnostics.profile_chart(result), yield_diagnostics.bootstrap_chart(result, found))


def stability(page: Page, result: Fit) -> None:
    page.show(yield_diagnostics.influence_chart(result))
    page.show(yield_diagnostics.retrospective_chart(result, page.whole("peels", "Years to remove", 5, 1, 10)))


def draw(page: Page) -> None:
    own = own_data.current(page, "data")
    with row():
        with page.hidden(own is not None):
            series = page.select("series", "Series", HORSE_MACKEREL, width=150, clears=ABOUT_THE_DATA)
        given = stocks.stock_from_table(own.name, own.table) if own else stocks.horse_mackerel(series)
        first, last = page.years("years", "Years", given.first_year, int(given.years[-1]), width=130)
        edits: list[Edit] = page.read("edits", "the edits", [], lambda link: stocks.parse_edits(given, link))
        chosen, equal_weights = survey_inputs(page, given)
        own_data.own_table(page, "data", STOCK, clears=ABOUT_THE_DATA)
        if not own:
            doubted_catch_switch(page, series, edits)

    def fitted(stock: Stock) -> Fit:
        surveys = tuple(
            replace(survey, **choice) for survey, choice in zip(stock.surveys, chosen, strict=True) if choice
        )
        return kept_fit(replace(stock, surveys=surveys).between(first, last), equal_weights=equal_weights)

    try:
        result = fitted(stocks.edited(given, edits))
    except InputError as error:
        # The table must stay in reach, as an edit may be the cause.
        text.problem(str(error))
        edit_table(page, given, edits)
    else:
        try:
            original = fitted(given) if edits else None
        except InputError:
            original = None
        answer(page, result, original)

        def editing() -> None:
            left, right = st.columns([2, 3])
            with left:
                edit_table(page, given, edits)
            with right:
                page.show(charts.fit_chart(result, original))
            page.show(charts.estimates_table(result, original))

        page.tabs(
            {
                "fit": ("Fit", lambda: page.show(charts.fit_chart(result, original))),
                "catch": ("Biomass and catch", lambda: page.show(charts.biomass_and_catch(result))),
                "estimates": ("Estimates", lambda: page.show(charts.estimates_table(result, original))),
                "edit": ("Edit data", editing),
                "projection": ("Projection", lambda: projection(page, result)),
                "residuals": (
                    "Residuals",
                    lambda: page.show(charts.residual_chart(result), yield_diagnostics.runs_table(result)),
                ),
                "uncertainty": ("Intervals", lambda: uncertainty(page, result)),
                "stability": ("Influence, retrospective", lambda: stability(page, result)),
            }
        )


run_page("replacement_yield", draw)
