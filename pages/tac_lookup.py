"""What TAC does a survey result give, and why?"""

from dataclasses import replace

import streamlit as st

from core.charts import tac_lookup as charts
from core.charts import tac_tables as tables
from core.errors import InputError
from core.harvest import questions
from core.harvest.lookup import OBSERVATIONS, Scenario, UnitQuestion, cautions, final_decision, initial_decision
from core.harvest.parameters import rule_name
from core.harvest.rule import Season
from core.reading.forms import SURVEY_LIST
from core.text import number, percent, tonnes
from pages.widgets import session, text
from pages.widgets.frame import Page, row, run_page
from pages.widgets.inputs import as_text
from pages.widgets.own_data import own_table
from pages.widgets.rule_inputs import as_inputs, other_rules, send_rule_button, tuned_preset, whole_rule
from pages.widgets.text import Headline

EXAMPLE_SURVEY = 650.0
USUAL_RIVALS = ("CMPg", "CMPi")


def scenario_inputs(page: Page) -> Scenario | None:
    """None while a question about a unit is open."""

    def observed(name: str, default: float, width: int) -> float:
        return page.parameter(name, OBSERVATIONS[name], default, width)

    with row(gap="xsmall"):
        biomass = observed("biomass", EXAMPLE_SURVEY, width=150)
        recruits = page.number(
            "recruits", OBSERVATIONS["recruits"].label, None, step=10, placeholder="Not in yet", width=165
        )
        tuned = tuned_preset(page)
        with page.panel("More"):
            previous = observed("previous_tac", Scenario.previous_tac, width=250)
            season = Season(*(observed(name, value, width=250) for name, value in Season()._asdict().items()))
            rule = whole_rule(page, tuned)
    try:
        return Scenario(rule, biomass, recruits, previous, season)
    except UnitQuestion as question:
        text.problem(str(question))
        st.button(
            f"Yes, use {question.offer}", type="primary", on_click=page.set, kwargs={question.name: question.suggestion}
        )
        return None


def answer(page: Page, scenario: Scenario) -> None:
    initial, final = initial_decision(scenario), final_decision(scenario)
    waiting = Headline("Final TAC", "–", "Type the recruit survey when it is in.", "")
    page.headline(
        Headline(f"Initial TAC, {rule_name(scenario.rule)}", tonnes(initial.tac_kt), initial.reason),
        Headline("Final TAC", tonnes(final.tac_kt), final.reason) if final else waiting,
    )
    text.caveat(*cautions(scenario))


def under_other_rules(page: Page, scenario: Scenario) -> dict[str, Scenario]:
    return {name: replace(scenario, rule=rule) for name, rule in other_rules(page, scenario.rule, USUAL_RIVALS).items()}


def curve(page: Page, scenario: Scenario) -> None:
    page.show(charts.rule_curve(scenario, {}, session.meeting().pins))
    send_rule_button(page, scenario.rule, "rule_evaluation", "See this rule's risk and catch")


def compare(page: Page, scenario: Scenario) -> None:
    with row():
        others = under_other_rules(page, scenario)
    page.show(tables.rules_side_by_side(scenario, others), charts.rule_curve(scenario, others, {}))


def lookup_tables(page: Page, scenario: Scenario) -> None:
    highest = OBSERVATIONS["biomass"].high, OBSERVATIONS["recruits"].high
    with row():
        stage = page.segments("table", "Table", {"initial": "Initial TAC", "final": "Final TAC"})
        usual = tables.TABLE_5A_BIOMASS if stage == "initial" else tables.TABLE_5B_BIOMASS
        biomass = page.numbers(f"{stage}_grid", "November surveys (kt)", as_text(usual), highest[0], 40, width=320)
        recruits = []
        if stage == "final":
            usual_recruits = as_text(tables.TABLE_5B_RECRUITS)
            recruits = page.numbers(
                "recruit_grid", "Recruit surveys (billion)", usual_recruits, highest[1], 25, width=200
            )
        others = under_other_rules(page, scenario)
    page.show(tables.lookup_table(scenario, others, biomass, recruits))


def threshold_headline(label: str, found: questions.Threshold, unit: str, stage: str) -> Headline:
    if found.survey is None:
        return Headline(label, "None does", f"The highest {stage} is {tonnes(found.highest_tac)}.")
    note = (
        f"The smallest that gives at least this {stage}."
        if found.survey
        else f"Any result gives at least this {stage}."
    )
    note += " Some larger results give less." if found.falls_again else ""
    return Headline(label, f"{number(found.rounded_up, 2)} {unit}", note)


def reverse(page: Page, scenario: Scenario) -> None:
    target = page.number("target", "TAC wanted (kt)", 200.0, 0, 5000, step=10)
    final = f"final TAC after a November survey of {number(scenario.biomass)} kt"
    page.headline(
        threshold_headline("November survey needed", questions.smallest_biomass(scenario, target), "kt", "initial TAC"),
        threshold_headline("Recruit survey needed", questions.smallest_recruits(scenario, target), "billion", final),
    )
    page.show(tables.reverse_table(scenario, target))


def survey_error(page: Page, scenario: Scenario) -> None:
    with row():
        cvs = {"November survey CV": page.number("cv", "November survey CV", 0.17, 0, 3, step=0.01)}
        if scenario.recruits is not None:
            cvs["Recruit survey CV"] = page.number("recruit_cv", "Recruit survey CV", 0.2, 0, 3, step=0.01)
        text.small("The starting CVs are assumed. Type the surveys' own.")
    spread = questions.survey_spread(scenario, cvs["November survey CV"], cvs.get("Recruit survey CV", 0))
    low, high = spread.initial_range
    closure = (
        f"Of a repeat survey below {number(scenario.rule.critical_biomass)} kt. Of closure: "
        f"{percent(spread.closed, 1)}."
    )
    page.headline(
        Headline("Chance of falling below Bcrit", percent(spread.below_critical, 1), closure),
        Headline("Initial TAC, 90% range", f"{number(low, 0)} to {number(high, 0)} kt", "Over repeats of the survey."),
    )
    page.show(charts.spread_chart(scenario, spread, {name: number(cv) for name, cv in cvs.items()}))


def pins(page: Page, scenario: Scenario) -> None:
    meeting = session.meeting()
    with st.form("pin", border=False), row():
        name = st.text_input("Name for this what-if", max_chars=60, width=320)
        if st.form_submit_button("Pin it", icon=":material/push_pin:"):
            try:
                meeting.pin(name, scenario)
                session.keep()
            except InputError as error:
                text.problem(str(error))
    if not meeting.pins:
        text.small("Pin what-ifs to compare them in a table and on the curve.")
        return

    def recall(pin: Scenario) -> None:
        page.set(**{"recruits": None, **pin.observations(), **as_inputs(pin.rule)})

    def unpin(pinned: str) -> None:
        meeting.pins.pop(pinned, None)
        session.keep()

    page.show(tables.pin_table(meeting.pins), charts.rule_curve(scenario, {}, meeting.pins))
    for pinned, pin in meeting.pins.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                "Recall", icon=":material/input:", type="tertiary", on_click=recall, args=(pin,), key=f"recall.{pinned}"
            )
            st.button(
                "Remove",
                icon=":material/close:",
                type="tertiary",
                on_click=unpin,
                args=(pinned,),
                key=f"unpin.{pinned}",
            )
            text.prose(pinned)


def survey_list(page: Page, scenario: Scenario) -> None:
    with row():
        modes = {"years": "As successive years", "separate": "Each on its own"}
        successive = page.segments("list_mode", "Answer them", modes) == "years"
        own = own_table(page, "surveys", SURVEY_LIST, "Use your own list")
    surveys, name = (own.table, own.name) if own else (tables.historical_surveys(), tables.HISTORICAL)
    page.show(*tables.listed_results(scenario, surveys, name, successive=successive))


def results(page: Page, scenario: Scenario) -> None:
    answer(page, scenario)
    page.tabs(
        {
            "curve": ("Curve", lambda: curve(page, scenario)),
            "working": ("Working", lambda: page.show(tables.working_table(scenario))),
            "map": ("Final TAC map", lambda: page.show(charts.final_map(scenario), charts.final_curve(scenario))),
            "compare": ("Compare rules", lambda: compare(page, scenario)),
            "tables": ("Lookup tables", lambda: lookup_tables(page, scenario)),
            "reverse": ("Survey needed", lambda: reverse(page, scenario)),
            "error": ("Survey error", lambda: survey_error(page, scenario)),
            "pins": ("Pins", lambda: pins(page, scenario)),
            "list": ("Lists and replay", lambda: survey_list(page, scenario)),
        }
    )


def draw(page: Page) -> None:
    if typed := scenario_inputs(page):
        results(page, typed)


run_page("tac_lookup", draw)
