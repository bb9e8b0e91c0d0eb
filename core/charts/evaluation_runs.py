"""The 2021 paper's figures, drawn from our simulation for any rule."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from .. import datasets
from ..arrays import Array
from ..evaluation.futures import Setup
from ..evaluation.statistics import STATISTICS, Outcome, Statistic
from ..evaluation.summary import BIN_EDGES, CHANCES, Summary
from ..exhibit import Exhibit
from ..harvest.parameters import METARULE_SCALINGS, HarvestRule, rule_name, rule_settings
from ..harvest.rule import initial_tac
from ..text import number, significant, with_interval
from .evaluation_published import RISK_MEANING
from .plot import Plot
from .theme import BLUE, GREEN, GREY, OCHRE, PURPLE, VERMILION, Style, series_style

BASIS = "Simulated by our reconstruction, not by the authors' model"
_MEDIAN = CHANCES.index(0.5)


def simulated(
    setup: Setup, rule: HarvestRule | None, title: str, table: pd.DataFrame, caption: str, **more: Any
) -> Exhibit:
    settings = {
        **(rule_settings(rule) if rule else {}),
        "Operating model": setup.model.name,
        "Simulations": number(setup.simulations),
        "Seed": str(setup.seed),
        **setup.assumptions.changes(),
        **more.pop("settings", {}),
    }
    source = f"rebuilt from {datasets.OMP_2021} and its annex"
    return Exhibit(title, table, caption, BASIS, source, settings, **more)


@dataclass(frozen=True, eq=False)
class Comparison:
    """A rule's run beside the same futures with no catch."""

    setup: Setup
    rule: HarvestRule
    fished: Summary
    unfished: Summary

    def exhibit(self, title: str, table: dict[str, Any], caption: str, plot: Plot, alt: str, **layout: Any) -> Exhibit:
        named = f"{title}: {rule_name(self.rule)}"
        return simulated(
            self.setup, self.rule, named, pd.DataFrame(table), caption, figure=plot.figure(**layout), alt=alt
        )


def _fan(plot: Plot, years: np.ndarray, fan: Array, style: Style, unit: str) -> dict[str, Any]:
    for low, name in ((0, "95%"), (1, "90%"), (2, "80%")):
        plot.band(years, fan[low], fan[-1 - low], ("80, 90 and 95%" if name == "95%" else ""), style, 0.13)
    plot.line(years, fan[_MEDIAN], "Median", style._replace(dash="solid"))
    return {"Year": years, **{f"{chance * 100:g}%{unit}": row for chance, row in zip(CHANCES, fan, strict=True)}}


def biomass_fan(runs: Comparison, measure: str = "spawners", *, no_catch: bool = False) -> Exhibit:
    run, name = (
        runs.unfished if no_catch else runs.fished,
        {"spawners": "Spawner biomass", "biomass": "Total biomass"}[measure],
    )
    years, plot = run.years, Plot("November", f"{name} (kt)")
    table = _fan(plot, years, run.fans[measure], BLUE, " (kt)")
    for index, path in enumerate(run.samples[measure].T):
        plot.line(
            years, path, ("Sample runs" if not index else ""), GREY, line={"width": 1, "dash": "solid"}, opacity=0.7
        )
    if not no_catch:
        table["Median with no catch (kt)"] = unfished = runs.unfished.fans[measure][_MEDIAN]
        plot.line(years, unfished, "Median, no catch", GREEN)
    if measure == "spawners":
        low, median, high = run.threshold
        plot.band(years, np.full(len(years), low), np.full(len(years), high), "", VERMILION, 0.18)
        plot.mark_y(median, "1996 level, with 90%", VERMILION)
    alt = (
        f"The median goes from {significant(run.fans[measure][_MEDIAN, 0])} to "
        f"{significant(run.fans[measure][_MEDIAN, -1])} kt."
    )
    caption = (
        f"After the paper's Figure {2 if measure == 'spawners' else 1}. Sample runs may leave the top of the chart."
    )
    top = {"yaxis": {"range": [0, 1.05 * float(run.fans[measure].max())]}}
    exhibit = runs.exhibit(name, table, caption, plot, alt, **top)
    return (
        simulated(runs.setup, None, f"{name}: no catch", exhibit.table, caption, figure=exhibit.figure, alt=alt)
        if no_catch
        else exhibit
    )


def initial_tac_scatter(runs: Comparison) -> Exhibit:
    survey, previous = runs.fished.decisions
    shown = survey <= 3 * runs.rule.critical_biomass
    table, plot = (
        {"November survey (kt)": survey[shown], "Last year's TAC (kt)": previous[shown]},
        Plot("November survey (kt)", "Initial TAC (kt)"),
    )
    for (scaling, label), style in zip(METARULE_SCALINGS.items(), (BLUE, VERMILION), strict=True):
        tac = initial_tac(replace(runs.rule, metarule_scaling=scaling), survey[shown], previous[shown]).tac
        name = f"Metarule from {label[0].lower()}{label[1:]}"
        table[f"{name} (kt)"] = tac
        plot.points(
            survey[shown].round(1), tac.round(1), name, style, marker={"size": 6, "line": {"width": 0}, "opacity": 0.7}
        )
    caption = (
        "After the paper's Figure 4: both scalings answer the same simulated surveys. The scatter comes from "
        "last year's TAC."
    )
    return runs.exhibit(
        "Initial TAC against the survey",
        table,
        caption,
        plot,
        "Scaling from the stable TAC gives less below the Critical Biomass.",
    )


def histograms(runs: Comparison) -> Exhibit:
    bins = [f"{low:g}–{high:g}" for low, high in pairwise(BIN_EDGES[:-1])] + [f"{BIN_EDGES[-2]:g}+"]
    table: dict[str, Any] = {"Range (kt)": bins}
    plot = Plot("Tonnage (kt)", "Catch (%)", x_axis={"type": "category"}, height=380)
    for kind, label in (("catch", "Catch"), ("initial_tac", "Initial TAC")):
        if kind != "catch":
            plot.panel(f"{label} (%)")
        for index, shares in enumerate(runs.fished.histograms[kind]):
            table[f"{label} {2021 + index} (% of runs)"] = 100 * shares
            plot.bars(bins, 100 * shares, str(2021 + index), series_style(index), showlegend=kind == "catch")
    alt = f"In 2023, {100 * runs.fished.histograms['catch'][2, -1]:.0f}% of runs catch {BIN_EDGES[-2]:g} kt or more."
    return runs.exhibit(
        "Realised catch and initial TAC",
        table,
        "After the paper's Figure 6: the share of runs in each range.",
        plot,
        alt,
    )


def biomass_measures(runs: Comparison) -> Exhibit:
    run, plot = runs.fished, Plot("November", "Median (kt)")
    table: dict[str, Any] = {"Year": run.years}
    for measure, name, style in (
        ("biomass", "Total biomass", BLUE),
        ("spawners", "Spawner biomass", GREEN),
        ("survey", "November survey", PURPLE),
    ):
        table[f"{name} (kt)"] = run.fans[measure][_MEDIAN]
        plot.line(run.years, run.fans[measure][_MEDIAN], name, style)
    caption = "After the paper's Figure 7. The 2019 survey is an assumed value."
    return runs.exhibit(
        "Three measures of biomass", table, caption, plot, "Median total biomass, spawner biomass and survey by year."
    )


def _single_fan(runs: Comparison, fan: Array, heading: str, style: Style, caption: str) -> Exhibit:
    years, plot = runs.fished.years[-fan.shape[1] :], Plot("Year", heading)
    table = _fan(plot, years, fan, style, (" (kt)" if heading.endswith("(kt)") else ""))
    alt = (
        f"The median ends at {significant(fan[_MEDIAN, -1])}, with 90% from {significant(fan[1, -1])} to "
        f"{significant(fan[-2, -1])}."
    )
    return runs.exhibit(heading.removesuffix(" (kt)"), table, caption, plot, alt)


def exploitation(runs: Comparison) -> Exhibit:
    caption = (
        "After the paper's Figure 8, whose definition is not printed. Ours is catch over the total biomass of "
        "the November before."
    )
    return _single_fan(runs, runs.fished.fans["exploitation"], "Exploitation rate", OCHRE, caption)


def depletion(runs: Comparison, measure: str) -> Exhibit:
    heading = {"spawners": "Spawner depletion", "biomass": "Biomass depletion"}[measure]
    caption = (
        "After the paper's Figure 9: biomass under the rule over that of the same future with no catch. Both "
        "start alike."
    )
    return _single_fan(runs, runs.fished.fans[f"{measure}_depletion"], heading, PURPLE, caption)


def predation(runs: Comparison) -> Exhibit:
    years, plot = runs.fished.years[1:], Plot("Year", "Loss to predators (kt)")
    table = _fan(plot, years, runs.fished.fans["predation_loss"][:, 1:], BLUE, " (kt)")
    for name, fan, style in (
        ("Median, no catch", runs.unfished.fans["predation_loss"], GREEN),
        ("Median catch", runs.fished.fans["catch"], VERMILION),
    ):
        table[f"{name} (kt)"] = fan[_MEDIAN, 1:]
        plot.line(years, fan[_MEDIAN, 1:], name, style)
    fished, unfished = (number(run.statistics["predation_loss_kt"].value, 0) for run in (runs.fished, runs.unfished))
    found = f"Predators get {fished} kt a year on average, against {unfished} kt with no catch."
    return runs.exhibit(
        "Loss to predators", table, f"{found} Mid-year weights; M is higher than in the 2009 assessment.", plot, found
    )


def statistic_text(name: str, found: Statistic) -> str:
    decimals = STATISTICS[name].decimals
    if np.isnan(found.median):
        return number(found.value, decimals)
    spread = with_interval(found.median, found.low, found.high, decimals)
    return spread if np.isnan(found.value) else f"mean {number(found.value, decimals)}; {spread}"


def statistics_table(
    setup: Setup, rule: HarvestRule | None, runs: dict[str, tuple[Outcome, dict[str, Statistic]]]
) -> Exhibit:
    rows: list[list[Any]] = [["Risk, Monte Carlo error", *(outcome.risk_se for outcome, _ in runs.values())]]
    places = [3]
    for name, definition in STATISTICS.items():
        for part, suffix in (
            ("value", ", mean" if name.endswith("_kt") else ""),
            ("median", ", median"),
            ("low", ", 5%"),
            ("high", ", 95%"),
        ):
            values = [getattr(found[name], part) for _, found in runs.values()]
            if not np.isnan(values).all():
                rows.insert(0 if name == "risk" else len(rows), [definition.label + suffix, *values])
                places.append(definition.decimals)
    caption = RISK_MEANING + (" Every column meets the same futures." if len(runs) > 1 else "")
    return simulated(
        setup,
        rule,
        "Performance statistics",
        pd.DataFrame(rows, columns=["Statistic", *runs]),
        caption,
        row_decimals=places,
    )
