"""What does a harvest rule risk, and what does it yield?"""

from collections.abc import Callable
from itertools import product

import streamlit as st

from core import datasets
from core.charts import evaluation_published as published
from core.charts import evaluation_runs as figures
from core.charts import evaluation_searches as search_charts
from core.charts.evaluation_published import NO_CATCH
from core.charts.evaluation_runs import Comparison
from core.charts.quantities import QUANTITIES
from core.errors import InputError
from core.evaluation import operating_models, searches
from core.evaluation.assumptions import ASSUMPTIONS, Assumptions
from core.evaluation.futures import Setup
from core.evaluation.statistics import STATISTICS
from core.evaluation.summary import Summary, summarise
from core.exhibit import Exhibit
from core.harvest.parameters import PRESETS, HarvestRule, rule_name
from core.reading.draws_form import DRAWS
from core.text import number
from pages.widgets import own_data, text
from pages.widgets.frame import Page, row, run_page
from pages.widgets.inputs import as_text
from pages.widgets.rule_inputs import other_rules, send_rule_button, tuned_preset, whole_rule
from pages.widgets.text import Headline

MOST_SIMULATIONS = 20_000
"""The page runs dozens of rules at a time, and shares the server; the command goes higher."""

FIGURES: dict[str, tuple[str, Callable[[Comparison], Exhibit]]] = {
    "spawners": ("Spawner biomass", figures.biomass_fan),
    "biomass": ("Total biomass", lambda runs: figures.biomass_fan(runs, "biomass")),
    "spawners-unfished": ("Spawner biomass with no catch", lambda runs: figures.biomass_fan(runs, no_catch=True)),
    "biomass-unfished": (
        "Total biomass with no catch",
        lambda runs: figures.biomass_fan(runs, "biomass", no_catch=True),
    ),
    "predation": ("Loss to predators", figures.predation),
    "initial-tac": ("Initial TAC against the survey", figures.initial_tac_scatter),
    "histograms": ("Catch and TAC, 2021–23", figures.histograms),
    "measures": ("Three measures of biomass", figures.biomass_measures),
    "exploitation": ("Exploitation rate", figures.exploitation),
    "spawner-depletion": ("Spawner depletion", lambda runs: figures.depletion(runs, "spawners")),
    "biomass-depletion": ("Biomass depletion", lambda runs: figures.depletion(runs, "biomass")),
}


def setup_inputs(page: Page) -> Setup:
    own = own_data.current(page, "draws")
    with page.panel("Simulation", "casino"):
        described = datasets.load("annex_models").set_index("model")["description"]
        models = {name: f"{name}: {described[name]}" for name in operating_models.reproducible()}
        with page.hidden(own is not None):
            name = page.select("model", "Operating model", models, width=500)
        simulations = page.whole("simulations", "Simulations", 2000, 10, MOST_SIMULATIONS, step=1000, width=130)
        seed = page.whole("seed", "Seed", 1, 0, 2**32 - 1, width=110)
        assumed = {key: page.parameter(key, about, getattr(Assumptions, key)) for key, about in ASSUMPTIONS.items()}
    model = operating_models.from_draws(own.name, own.table) if own else operating_models.operating_model(name)
    return Setup(model, Assumptions(**assumed), simulations, seed)


def run(page: Page, setup: Setup, rule: HarvestRule | None) -> Summary:
    with page.progress("Simulating") as progress:
        return summarise(setup, rule, progress=progress)


def answer(page: Page, runs: Comparison) -> None:
    found, statistics = runs.fished.outcome, runs.fished.statistics
    eaten, eaten_unfished = (one.statistics["predation_loss_kt"].value for one in (runs.fished, runs.unfished))
    risk_note = (
        f"Share of years below the 1996 level, ± {number(found.risk_se, 3)}. No catch: "
        f"{number(runs.unfished.outcome.risk, 3)}."
    )
    page.headline(
        Headline("Risk", number(found.risk, 3), risk_note, "reconstruction"),
        Headline(
            "Mean catch",
            f"{number(found.mean_catch, 0)} kt",
            f"Landed each year, 2021–40. The mean TAC is {number(statistics['tac_kt'].value, 0)} kt.",
            "reconstruction",
        ),
        Headline(
            "Eaten a year",
            f"{number(eaten, 0)} kt",
            f"Mean loss to predators. No catch: {number(eaten_unfished, 0)} kt.",
            "reconstruction",
        ),
    )


def futures(page: Page, runs: Comparison) -> None:
    chart = st.container()
    with row():
        name = page.select("figure", "Chart", {key: label for key, (label, _) in FIGURES.items()}, width=300)
        send_rule_button(page, runs.rule, "tac_lookup", "Look up TACs under this rule")
    with chart:
        page.show(FIGURES[name][1](runs))


def compared(page: Page, rule: HarvestRule) -> dict[str, HarvestRule | None]:
    return {rule_name(rule): rule, **other_rules(page, rule), NO_CATCH: None}


def statistics(page: Page, runs: Comparison) -> None:
    with row():
        rules = compared(page, runs.rule)
    summaries = {name: run(page, runs.setup, rule) for name, rule in rules.items()}
    page.show(
        figures.statistics_table(
            runs.setup, runs.rule, {name: (one.outcome, one.statistics) for name, one in summaries.items()}
        )
    )


def tune(page: Page, runs: Comparison) -> None:
    with (inputs := row()):
        level = page.number("risk", "Risk level wanted", 0.15, 0, 1, step=0.005)
    with page.progress("Tuning") as progress:
        found = searches.tune(runs.setup, runs.rule, level, progress=progress)
    achieved = (
        f"Risk {number(found.outcome.risk, 3)} ± {number(found.outcome.risk_se, 3)}; mean catch "
        f"{number(found.outcome.mean_catch, 0)} kt."
    )
    at = f"at a Critical Biomass of {number(runs.rule.critical_biomass)} kt"
    if not found.reached:
        note = (
            f"No α reaches {number(level)} {at}. This is the risk at an α of 0; raise the Critical Biomass to go lower."
        )
        page.headline(Headline("Lowest risk reachable", number(found.outcome.risk, 3), note, "reconstruction"))
        return
    limit = " That is the highest α tried, and its risk is still below the level." if found.at_limit else ""
    page.headline(Headline(f"Tuned α, {at}", number(found.alpha, 3), achieved + limit, "reconstruction"))
    inputs.button("Use this α", type="primary", on_click=page.set, kwargs={"alpha": found.alpha})


def frontier(page: Page, runs: Comparison) -> None:
    charts = st.container()
    with row():
        alphas = page.numbers("alphas", "Values of α", as_text(search_charts.ALPHAS), 100, 12, width=320)
        thresholds = page.numbers(
            "thresholds", "Critical Biomasses (kt)", as_text(search_charts.THRESHOLDS), 20_000, 8, width=320
        )
    with charts:
        with page.progress("Simulating each rule") as progress:
            grid = searches.grid(
                runs.setup, runs.rule, list(product(sorted(alphas), sorted(thresholds))), progress=progress
            )
        page.show(search_charts.frontier(runs, grid))
    page.show(search_charts.risk_against_alpha(runs, grid))


def robustness(page: Page, runs: Comparison) -> None:
    with row():
        measure = page.segments("measure", "Show", {"risk": "Risk", "mean_catch": "Mean catch"})
        rules = compared(page, runs.rule)
    with page.progress("Simulating each operating model") as progress:
        exhibit = search_charts.robustness_table(runs.setup, runs.rule, rules, measure, progress)
    page.show(exhibit)


def printed_results(page: Page) -> None:
    views = {
        "trade-off": "Trade-off",
        "maps": "Maps",
        "candidates": "Candidates",
        "intervals": "Intervals",
        "models": "Model changes",
    }
    with (inputs := row()):
        view = page.segments("published", "Published result", views, label_visibility="collapsed")
    if view == "trade-off":
        page.show(published.trade_off())
    elif view == "maps":
        page.show(published.published_map("risk"), published.published_map("mean_catch_kt"))
    elif view == "candidates":
        page.show(published.candidates_table(), sortable=True)
    elif view == "intervals":
        labels = {
            name: STATISTICS[name].label for name in datasets.load("omp_table_3").dropna(subset="median")["statistic"]
        }
        with inputs:
            name = page.select("statistic", "Statistic", labels, width=280, label_visibility="collapsed")
        page.show(published.interval_chart(name))
    else:
        labels = {name: QUANTITIES[name] for name in datasets.load("omp_table_2")["quantity"]}
        with inputs:
            name = page.select(
                "quantity", "Quantity", labels, "carrying_capacity", width=300, label_visibility="collapsed"
            )
        page.show(published.model_history_chart(name), published.bias_chart())


def agreement(page: Page, setup: Setup) -> None:
    if setup.model.name != operating_models.BASELINE:
        raise InputError("The published results are for the baseline operating model. Choose it to compare with them.")
    with page.progress("Simulating Table 4") as progress:
        exhibit = search_charts.table_4_agreement(setup, progress)
    text.prose(exhibit.caption.removesuffix(published.RISK_MEANING))
    page.show(exhibit)
    candidates = {name: name for name in (NO_CATCH, *sorted(name for name in PRESETS if name.startswith("CMP")))}
    page.show(search_charts.table_3_agreement(setup, page.select("candidate", "Column of Table 3", candidates, "CMPg")))


def assumptions(page: Page, setup: Setup) -> None:
    with row():
        own_data.own_table(page, "draws", DRAWS, "Use your own posterior draws")
        text.small("Change any value below under Simulation, at the top.")
    text.caveat(*filter(None, [operating_models.CAVEATS.get(setup.model.name)]))
    page.show(search_charts.assumptions_table(setup))


def draw(page: Page) -> None:
    with row():
        tuned = tuned_preset(page)
        with page.panel("Edit rule"):
            rule = whole_rule(page, tuned)
        setup = setup_inputs(page)
    runs = Comparison(setup, rule, run(page, setup, rule), run(page, setup, None))
    answer(page, runs)
    page.tabs(
        {
            "futures": ("Futures", lambda: futures(page, runs)),
            "statistics": ("Statistics", lambda: statistics(page, runs)),
            "tune": ("Tune", lambda: tune(page, runs)),
            "frontier": ("Frontier", lambda: frontier(page, runs)),
            "robustness": ("Robustness", lambda: robustness(page, runs)),
            "published": ("Published results", lambda: printed_results(page)),
            "agreement": ("Agreement", lambda: agreement(page, setup)),
            "assumptions": ("Assumptions", lambda: assumptions(page, setup)),
        }
    )


run_page("rule_evaluation", draw)
