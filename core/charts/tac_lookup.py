"""Charts of the TAC lookup page."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..arrays import Array
from ..datasets import OMP_2021
from ..exhibit import Exhibit
from ..harvest import questions
from ..harvest.lookup import OBSERVATIONS, Scenario
from ..harvest.parameters import HarvestRule, rule_name, rule_settings
from ..harvest.rule import Season
from ..text import number, tonnes
from .plot import Plot, plain
from .theme import BLUE, GREEN, PURPLE, VERMILION, series_style

BASIS = "Computed from the published rule"
SOURCE = f"{OMP_2021}, Appendix"
BIOMASS, RECRUITS = OBSERVATIONS["biomass"].label, OBSERVATIONS["recruits"].label


def scenario_settings(scenario: Scenario, *shown: str, final: bool = False) -> dict[str, str]:
    """The rule, last year's TAC, the named observations and, for a final TAC, the season's."""
    names = ["previous_tac", *shown, *(Season._fields if final else ())]
    assumed = Season()._asdict()
    given = {
        OBSERVATIONS[name].label: number(value) + (", assumed" if assumed.get(name) == value else "")
        for name, value in scenario.observations().items()
        if name in names
    }
    return {**rule_settings(scenario.rule), **given}


def _biomass_grid(scenarios: list[Scenario]) -> Array:
    """Wide enough for every rule's zones and every point, and through every corner of the curves."""
    corners = [corner for one in scenarios for corner in (*_zone_edges(one.rule), one.biomass)]
    return np.unique([*np.linspace(0, max(1500, 1.15 * max(corners)), 151), *corners])


def _zone_edges(rule: HarvestRule) -> tuple[float, float, float]:
    critical = rule.critical_biomass
    return critical * rule.closure_share, critical, critical + rule.smoothing_width


def rule_curve(scenario: Scenario, others: Mapping[str, Scenario], pins: Mapping[str, Scenario]) -> Exhibit:
    grid = _biomass_grid([scenario, *others.values(), *pins.values()])
    name = rule_name(scenario.rule)
    plot = Plot(BIOMASS, "Initial TAC (kt)", x_axis={"range": [0, float(grid[-1])]})
    closure, critical, top = _zone_edges(scenario.rule)
    plot.zone(0, closure, "Closed", VERMILION, 0.42)
    plot.zone(closure, critical, "Metarule", VERMILION, 0.22)
    plot.zone(critical, top, "Smoothing", BLUE, 0.06)
    columns = {BIOMASS: grid}
    for index, (label, one) in enumerate({name: scenario, **others}.items()):
        columns[f"Initial TAC, {label} (kt)"] = tac = questions.initial_at(one, grid)
        plot.line(grid, tac, label, series_style(index))
    for index, (label, pin) in enumerate(pins.items(), start=1):
        plot.points([pin.biomass], [pin.initial.tac], label, series_style(index), cliponaxis=False)
    ring = {"size": 17, "symbol": "circle-open", "line": {"width": 4}}
    plot.points([scenario.biomass], [scenario.initial.tac], "This survey", PURPLE, marker=ring, cliponaxis=False)
    pinned = {f"Pin {label}": f"{rule_name(pin.rule)} at {number(pin.biomass)} kt" for label, pin in pins.items()}
    return Exhibit(
        "Initial TAC against the November survey",
        pd.DataFrame(columns),
        f"The shaded zones are those of {name}.",
        BASIS,
        SOURCE,
        {**scenario_settings(scenario, "biomass"), **pinned},
        plot.figure(),
        f"Under {name} the initial TAC is zero up to {number(closure, 0)} kt and climbs steeply to "
        f"{number(top, 0)} kt. "
        f"A survey of {number(scenario.biomass)} kt gives {tonnes(float(scenario.initial.tac))}.",
    )


def _recruit_grid(scenario: Scenario, points: int) -> Array:
    return np.linspace(0, max(250, 1.2 * (scenario.recruits or 0)), points)


def final_curve(scenario: Scenario) -> Exhibit:
    grid = _recruit_grid(scenario, 251)
    tac = questions.final_at(scenario, scenario.biomass, grid)
    plot = Plot(RECRUITS, "Final TAC (kt)")
    plot.line(grid, tac, "Final TAC", BLUE)
    plot.mark_y(float(scenario.initial.tac), "Initial TAC")
    if scenario.final is not None and scenario.recruits is not None:
        plot.points([scenario.recruits], [scenario.final.tac], "This survey", PURPLE, marker={"size": 15})
    return Exhibit(
        f"Final TAC against the recruit survey: {rule_name(scenario.rule)}",
        pd.DataFrame({RECRUITS: grid, "Final TAC (kt)": tac}),
        f"After a November survey of {number(scenario.biomass)} kt.",
        BASIS,
        SOURCE,
        scenario_settings(scenario, "biomass", "recruits", final=True),
        plot.figure(),
        f"The final TAC runs from {tonnes(tac[0])} with no recruits to {tonnes(tac[-1])} at "
        f"{number(grid[-1])} billion.",
    )


def final_map(scenario: Scenario) -> Exhibit:
    biomass, recruits = np.linspace(0, max(1500, 1.15 * scenario.biomass), 101), _recruit_grid(scenario, 101)
    tac = questions.final_map(scenario, biomass, recruits)
    plot = Plot(BIOMASS, RECRUITS)
    hover = f"{plain(BIOMASS)}: %{{x}}<br>{plain(RECRUITS)}: %{{y}}<br>Final TAC (kt): %{{z}}<extra></extra>"
    plot.heatmap(biomass, recruits, tac.round(3), "Final TAC (kt)", hovertemplate=hover, zsmooth="best")
    if scenario.recruits is None:
        plot.mark_x(scenario.biomass, "This November survey", VERMILION)
    else:
        ring = {"size": 15, "line": {"color": "#ffffff"}}
        plot.points([scenario.biomass], [scenario.recruits], "These surveys", VERMILION, marker=ring)
    across, down = np.meshgrid(biomass, recruits)
    return Exhibit(
        f"Final TAC by November and recruit survey: {rule_name(scenario.rule)}",
        pd.DataFrame({BIOMASS: across.ravel(), RECRUITS: down.ravel(), "Final TAC (kt)": tac.ravel()}),
        "Darker is a higher TAC.",
        BASIS,
        SOURCE,
        scenario_settings(scenario, "biomass", "recruits", final=True),
        plot.figure(xaxis={"range": [0, float(biomass[-1])]}, yaxis={"range": [0, float(recruits[-1])]}),
        f"Map of the final TAC, from {tonnes(tac.min())} where both surveys are low to {tonnes(tac.max())}.",
    )


def spread_chart(scenario: Scenario, spread: questions.Spread, settings: Mapping[str, str]) -> Exhibit:
    chances = np.linspace(0.005, 0.995, 199)
    columns = {"Chance of this TAC or less (%)": chances * 100}
    plot = Plot("TAC (kt)", "Chance of this TAC or less (%)", x_axis={"rangemode": "tozero"})
    for name, tacs, style in (("Initial TAC", spread.initial, BLUE), ("Final TAC", spread.final, GREEN)):
        if tacs is not None:
            columns[f"{name} (kt)"] = np.quantile(tacs, chances)
            plot.line(columns[f"{name} (kt)"], chances * 100, name, style)
    low, high = spread.initial_range
    return Exhibit(
        f"Spread of the TAC under survey error: {rule_name(scenario.rule)}",
        pd.DataFrame(columns),
        "The TACs that repeats of the surveys would give, taken as independent and lognormal about the typed results. "
        "A vertical stretch is a TAC that many results share.",
        f"{BASIS} and assumed survey error",
        SOURCE,
        {**scenario_settings(scenario, "biomass", "recruits", final=spread.final is not None), **settings},
        plot.figure(),
        f"Nine repeats in ten give an initial TAC from {tonnes(low)} to {tonnes(high)}.",
    )
