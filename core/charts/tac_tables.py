"""Tables of the TAC lookup page."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from .. import datasets
from ..errors import InputError
from ..exhibit import AS_GIVEN, Exhibit
from ..harvest import questions, working
from ..harvest.lookup import OBSERVATIONS, Scenario, final_decision, initial_decision
from ..harvest.parameters import PARAMETERS, rule_name
from ..text import number
from .plot import Plot, year_axis
from .tac_lookup import BASIS, BIOMASS, RECRUITS, SOURCE, scenario_settings
from .theme import BLUE, GREEN, VERMILION

TABLE_5A_BIOMASS = (150, 200, 250, 300, 500, 650, 750, 850, 950)
TABLE_5B_BIOMASS, TABLE_5B_RECRUITS = (300, 650, 950), (50, 100, 190)
HISTORICAL = f"November surveys 1984–2015, from {datasets.SURVEYS}"
INITIAL, FINAL = "Initial TAC (t)", "Final TAC (t)"


def working_table(scenario: Scenario) -> Exhibit:
    steps = [*working.initial_steps(scenario), *working.final_steps(scenario)]
    reasons = (decision.reason for decision in (initial_decision(scenario), final_decision(scenario)) if decision)
    return Exhibit(
        "The working, step by step",
        pd.DataFrame(steps).set_axis(["Step", "Equation", "Working", "Result", "Unit"], axis=1),
        " ".join(reasons),
        BASIS,
        SOURCE,
        scenario_settings(scenario, "biomass", "recruits", final=scenario.final is not None),
        decimals={"Result": 3},
    )


def _answers(scenarios: Sequence[Scenario]) -> dict[str, list[object]]:
    initial = [initial_decision(one) for one in scenarios]
    final = [final_decision(one) for one in scenarios]
    columns: dict[str, list[object]] = {
        INITIAL: [decision.tac_kt * 1000 for decision in initial],
        "Initial TAC set by": [str(decision.clause) for decision in initial],
    }
    if any(final):
        columns[FINAL] = [decision.tac_kt * 1000 if decision else np.nan for decision in final]
        columns["Final TAC set by"] = [str(decision.clause) if decision else "–" for decision in final]
    return columns


def _given(scenarios: Sequence[Scenario]) -> dict[str, list[float]]:
    columns = {
        OBSERVATIONS[name].label: [float(one.observations().get(name, np.nan)) for one in scenarios]
        for name in ("biomass", "recruits", "previous_tac")
    }
    return {label: column for label, column in columns.items() if not np.isnan(column).all()}


def _described(settings: Mapping[str, str]) -> str:
    return "(" + ", ".join(f"{name} {value}" for name, value in settings.items()) + ")"


def _answer_table(
    title: str, caption: str, columns: Mapping[str, Sequence[object]], settings: Mapping[str, str]
) -> Exhibit:
    decimals = dict.fromkeys(columns, AS_GIVEN) | {INITIAL: 0, FINAL: 0, OBSERVATIONS["previous_tac"].label: 1}
    decimals.pop("Survey year", None)
    return Exhibit(title, pd.DataFrame(columns), caption, BASIS, SOURCE, settings, decimals=decimals)


def rules_side_by_side(scenario: Scenario, others: Mapping[str, Scenario]) -> Exhibit:
    rules = {rule_name(scenario.rule): scenario, **others}
    tuning = {
        PARAMETERS[name].label: [float(getattr(one.rule, name)) for one in rules.values()]
        for name in ("alpha", "critical_biomass")
    }
    return _answer_table(
        "Rules side by side",
        "Every rule is given the same surveys.",
        {"Rule": list(rules), **tuning, **_answers(list(rules.values()))},
        scenario_settings(scenario, "biomass", "recruits", final=scenario.final is not None),
    )


def pin_table(pins: Mapping[str, Scenario]) -> Exhibit:
    scenarios = list(pins.values())
    rules = [rule_name(pin.rule) for pin in scenarios]
    return _answer_table(
        "Pinned scenarios",
        "Each pin keeps its own rule and surveys.",
        {"Pin": list(pins), "Rule": rules, **_given(scenarios), **_answers(scenarios)},
        {name: _described(scenario_settings(pin, final=pin.final is not None)) for name, pin in pins.items()},
    )


def lookup_table(
    scenario: Scenario, others: Mapping[str, Scenario], biomass: Sequence[float], recruits: Sequence[float] = ()
) -> Exhibit:
    """Initial TACs in the form of Table 5a or, given recruit surveys, final TACs in the form of Table 5b."""
    across, down = (grid.ravel() for grid in np.meshgrid(biomass, recruits or [0], indexing="ij"))
    table = pd.DataFrame({BIOMASS: across, **({RECRUITS: down} if recruits else {})})
    decimals = dict.fromkeys(table.columns, AS_GIVEN)
    shading = {}
    for name, one in {rule_name(scenario.rule): scenario, **others}.items():
        tac = questions.final_at(one, across, down) if recruits else questions.initial_at(one, across)
        table[f"{name} (t)"], decimals[f"{name} (t)"] = tac * 1000, 0
        shading[f"{name} (t)"] = (0.7 * tac / one.rule.maximum_tac).tolist()
    return Exhibit(
        "Final TAC lookup table" if recruits else "Initial TAC lookup table",
        table,
        f"In the form of the paper's Table {'5b' if recruits else '5a'}. Bluer is a higher TAC.",
        BASIS,
        SOURCE,
        scenario_settings(scenario, final=bool(recruits)),
        decimals=decimals,
        shading=shading,
    )


def reverse_table(scenario: Scenario, target: float) -> Exhibit:
    targets = sorted({target, *(step * scenario.rule.maximum_tac / 7 for step in range(1, 8))})
    needs = {
        "November survey for it as the initial TAC (kt)": questions.smallest_biomass,
        "Recruit survey for it as the final TAC (billion)": questions.smallest_recruits,
    }
    table = {name: [find(scenario, tac).rounded_up for tac in targets] for name, find in needs.items()}
    return Exhibit(
        "Smallest survey result for a TAC",
        pd.DataFrame({"TAC (t)": np.array(targets) * 1000, **table}),
        f"Rounded up. The recruit survey follows a November survey of {number(scenario.biomass)} kt. "
        "A dash means that no result gives the TAC.",
        BASIS,
        SOURCE,
        scenario_settings(scenario, "biomass", final=True),
        decimals={"TAC (t)": 0, **dict.fromkeys(needs, 2)},
    )


def listed_results(scenario: Scenario, results: pd.DataFrame, name: str, *, successive: bool) -> list[Exhibit]:
    """A list of survey results, answered one by one or as successive years; with years, also as a chart."""
    if successive and "year" in results and results["year"].notna().all():
        results = results.sort_values("year", ignore_index=True)
        for earlier, later in pairwise(results["year"].astype(int)):
            if later != earlier + 1:
                problem = f"{later} is repeated" if later == earlier else f"{earlier + 1} is missing"
                raise InputError(f"These surveys cannot be run as successive years: {problem}.")
    rows = [{str(key): value for key, value in row.items()} for row in results.to_dict("records")]
    answers = questions.answer_list(scenario, rows, successive=successive)
    dated = "year" in results and results["year"].notna().all()
    first = {"Survey year": results["year"].astype(int).tolist()} if dated else {"Row": list(range(1, len(rows) + 1))}
    caption = "Each row is answered on its own."
    if successive:
        caption = (
            "Each TAC is the next row's last-year TAC; with no recruit survey, the initial TAC is carried forward. "
            "The surveys do not respond to these TACs."
        )
    settings = {**scenario_settings(scenario, final=any(one.final for one in answers)), "Surveys": name}
    table = _answer_table(
        "TACs for a list of surveys", caption, {**first, **_given(answers), **_answers(answers)}, settings
    )
    if not (dated and successive):
        return [table]
    years, critical = results["year"].to_numpy(dtype=int), scenario.rule.critical_biomass
    plot = Plot("Year of the November survey", "Survey (kt)", x_axis=year_axis(years), height=380)
    plot.line(years, results["biomass"], "November survey", BLUE, markers=True)
    plot.mark_y(critical, "Critical Biomass", VERMILION)
    plot.panel("Next TAC (kt)")
    plot.bars(years, table.table[INITIAL] / 1000, "Initial TAC", GREEN._replace(pattern=""))
    if FINAL in table.table:
        plot.points(years, table.table[FINAL] / 1000, "Final TAC", VERMILION)
    below = int((results["biomass"] < critical).sum())
    alt = f"Surveys and the TACs that follow. {below} of {len(years)} surveys are below {number(critical)} kt."
    return [replace(table, title="The rule replayed over the surveys", figure=plot.figure(), alt=alt), table]


def historical_surveys() -> pd.DataFrame:
    surveys = datasets.load("south_africa_surveys").query("species == 'anchovy'")
    return pd.DataFrame({"year": surveys["year"], "biomass": surveys["november_survey_kt"]}).reset_index(drop=True)
