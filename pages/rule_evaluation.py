"""What does a harvest rule risk, and what does it yield?"""

from collections.abc import Callable
from itertools import product

import streamlit as st

from core import datasets
from core.charts import evaluation_agreement as agreement_tables
from core.charts import evaluation_published as published
from core.charts import evaluation_runs as figures
from core.charts import evaluation_searches as search_charts
from core.charts import evaluation_sensitivity as sureness
from core.charts.evaluation_published import NO_CATCH
from core.charts.evaluation_runs import PRINTED_MODEL, Comparison
from core.charts.quantities import QUANTITIES
from core.evaluation import stocks, tuning
from core.evaluation.futures import Setup
from core.evaluation.operating_models import STATISTICS, Anchovy
from core.evaluation.paper_runs import PaperRuns
from core.evaluation.statistics import years_text
from core.evaluation.summary import Summary, summarise
from core.exhibit import Exhibit
from core.harvest.parameters import ADOPTED, PARAMETERS, PRESETS, HarvestRule, rule_name
from core.text import capitalised, number
from pages.widgets import text
from pages.widgets.frame import Page, row, run_page
from pages.widgets.inputs import as_text
from pages.widgets.rule_inputs import PRESET_LABELS, other_rules, send_rule_button, tuned_preset, whole_rule
from pages.widgets.simulation_inputs import own_draws, setup_inputs
from pages.widgets.text import Headline

TUNABLE = {"alpha": "α", "critical_biomass": "Bcrit", "maximum_tac": "maximum TAC", "stable_tac": "stable TAC"}
TAG = "reconstruction"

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
    "histograms": ("Catch and TAC in the first years", figures.histograms),
    "measures": ("Three measures of biomass", figures.biomass_measures),
    "exploitation": ("Exploitation rate", figures.exploitation),
    "spawner-depletion": ("Spawner depletion", lambda runs: figures.depletion(runs, "spawners")),
    "biomass-depletion": ("Biomass depletion", lambda runs: figures.depletion(runs, "biomass")),
}


def run(page: Page, setup: Setup, rule: HarvestRule | None) -> Summary:
    with page.progress("Simulating") as progress:
        return summarise(setup, rule, progress=progress)


def answer(page: Page, runs: Comparison) -> None:
    setup, terms, found, statistics = runs.setup, runs.terms, runs.fished.outcome, runs.fished.statistics
    eaten, eaten_unfished = (one.statistics["predation_loss_kt"].value for one in (runs.fished, runs.unfished))
    beside = ["", "", ""]
    if setup.reference:
        printed = run(page, setup.reference, runs.rule).statistics
        values = (
            number(printed["risk"].value, 3),
            *(f"{number(printed[name].value, 0)} kt" for name in ("catch_kt", "predation_loss_kt")),
        )
        beside = [f"{capitalised(PRINTED_MODEL)}: {value}. " for value in values]
    risk_note = (
        f"Share of years below the {terms.limit}, ± {number(found.risk_se, 3)} by chance. No catch: "
        f"{number(runs.unfished.outcome.risk, 3)}."
    )
    catch_note = (
        f"Landed each year, {years_text(terms.first_year, terms.last_year)}. The mean TAC is "
        f"{number(statistics['tac_kt'].value, 0)} kt."
    )
    eaten_note = f"Mean loss to predators. No catch: {number(eaten_unfished, 0)} kt."
    tag = "your draws" if setup.reference else TAG
    page.headline(
        Headline("Risk", number(found.risk, 3), beside[0] + risk_note, tag),
        Headline("Mean catch", f"{number(found.mean_catch, 0)} kt", beside[1] + catch_note, tag),
        Headline("Eaten a year", f"{number(eaten, 0)} kt", beside[2] + eaten_note, tag),
    )
    text.caveat(sureness.level_caution(setup, runs.rule, found.risk))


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
    summaries = {}
    for name, rule in rules.items():
        summaries[name] = run(page, runs.setup, rule)
        if runs.setup.reference:
            summaries[f"{name}, {PRINTED_MODEL}"] = run(page, runs.setup.reference, rule)
    page.show(
        figures.statistics_table(
            runs.setup, runs.rule, {name: (one.outcome, one.statistics) for name, one in summaries.items()}
        )
    )


def tuned(page: Page, setup: Setup, rule: HarvestRule, level: float, parameter: str) -> tuning.Tuning:
    with page.progress("Tuning") as progress:
        return tuning.tune(setup, rule, level, parameter, progress=progress)


def tuned_headline(found: tuning.Tuning, level: float, tag: str) -> Headline:
    note = sureness.tuning_note(found, level)
    if not found.reached:
        return Headline("Lowest risk reachable", number(found.outcome.risk, 3), note, tag)
    return Headline(f"Tuned {TUNABLE[found.parameter]}", sureness.tuned_value(found), note, tag)


def tune(page: Page, runs: Comparison) -> None:
    with (inputs := row()):
        level = page.number("risk", "Risk level wanted", 0.15, 0, 1, step=0.005)
        parameter = page.select("tuned", "By changing", {name: PARAMETERS[name].label for name in TUNABLE}, width=270)
    setups = (
        {"your draws": runs.setup, PRINTED_MODEL: runs.setup.reference} if runs.setup.reference else {TAG: runs.setup}
    )
    found = {tag: tuned(page, setup, runs.rule, level, parameter) for tag, setup in setups.items()}
    page.headline(*(tuned_headline(one, level, tag) for tag, one in found.items()))
    ours = next(iter(found.values()))
    if ours.reached:
        label = f"Use this {TUNABLE[parameter]}"
        inputs.button(label, type="primary", on_click=page.set, kwargs={parameter: ours.value})
    if ours.reached and not ours.at_limit:
        text.caveat(sureness.tuning_caution(runs.setup, runs.rule, ours))


def frontier(page: Page, runs: Comparison) -> None:
    charts = st.container()
    with row():
        alphas = page.numbers("alphas", "Values of α", as_text(search_charts.ALPHAS), 100, 12, width=320)
        thresholds = page.numbers(
            "thresholds", "Critical Biomasses (kt)", as_text(search_charts.THRESHOLDS), 20_000, 8, width=320, unit="kt"
        )
    with charts:
        with page.progress("Simulating each rule") as progress:
            points = list(product(sorted(alphas), sorted(thresholds)))
            grid = search_charts.rule_grid(runs.setup, runs.rule, points, progress)
        page.show(search_charts.frontier(runs, grid))
    page.show(search_charts.risk_against_alpha(runs, grid))


def sensitivity(page: Page, runs: Comparison) -> None:
    chart = st.container()
    others = {name: label for name, label in PRESET_LABELS.items() if PRESETS[name] != runs.rule}
    usual = ADOPTED if ADOPTED in others else "CMPg"
    name = page.select("against", "Difference from", {**others, NO_CATCH: NO_CATCH}, usual)
    with chart:
        with page.progress("Moving each assumption") as progress:
            exhibit = sureness.sensitivity_chart(runs, name, PRESETS.get(name), progress)
        page.show(exhibit)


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


def agreement(page: Page, setup: Setup, model: Anchovy) -> None:
    if setup.reference or model.name != stocks.BASELINE:
        text.caveat(f"The published results are for the baseline model, so it is used here in place of {model.name}.")
    runs = PaperRuns(Anchovy(assumptions=model.assumptions), setup.simulations, setup.seed)
    with page.progress("Simulating Table 4") as progress:
        exhibit = agreement_tables.table_4_agreement(runs, progress)
    text.prose(exhibit.caption)
    page.show(exhibit)
    candidates = {name: name for name in (NO_CATCH, *sorted(name for name in PRESETS if name.startswith("CMP")))}
    candidate = page.select("candidate", "Column of Table 3", candidates, "CMPg")
    with page.progress("Simulating Table 3") as progress:
        exhibit = agreement_tables.table_3_agreement(runs, candidate, progress)
    page.show(exhibit)


def assumptions(page: Page, setup: Setup, model: Anchovy) -> None:
    with row():
        own_draws(page, with_button=True)
        text.small("Change any value below under Simulation, at the top.")
    text.caveat(*filter(None, [stocks.CAVEATS.get(model.name)]))
    page.show(agreement_tables.assumptions_table(setup, model))


def draw(page: Page) -> None:
    with row():
        chosen = tuned_preset(page)
        with page.panel("Edit rule"):
            rule = whole_rule(page, chosen)
        setup, model = setup_inputs(page, chosen["name"])
    runs = Comparison(setup, rule, run(page, setup, rule), run(page, setup, None))
    answer(page, runs)
    doubts = {
        "sensitivity": ("Sensitivity", lambda: sensitivity(page, runs)),
        "robustness": ("Robustness", lambda: robustness(page, runs)),
        "assumptions": ("Assumptions", lambda: assumptions(page, setup, model)),
        "agreement": ("Agreement", lambda: agreement(page, setup, model)),
    }
    page.tabs(
        {
            "futures": ("Futures", lambda: futures(page, runs)),
            "statistics": ("Statistics", lambda: statistics(page, runs)),
            "tune": ("Tune", lambda: tune(page, runs)),
            "frontier": ("Frontier", lambda: frontier(page, runs)),
            "doubts": ("How sure", doubts),
            "published": ("Published results", lambda: printed_results(page)),
        }
    )


run_page("rule_evaluation", draw)
