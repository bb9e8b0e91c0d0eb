"""Charts and tables of many rules at once, and of one rule under many models."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ..evaluation import searches
from ..evaluation.futures import Setup
from ..evaluation.summary import summarise
from ..exhibit import Exhibit
from ..harvest.parameters import HarvestRule, rule_name
from ..memo import Progress, no_progress
from ..text import number
from .evaluation_published import ALPHA, GRID_HEADERS, NO_CATCH, STAR, trade_off_plot
from .evaluation_runs import PRINTED_MODEL, Comparison, simulated
from .plot import Plot
from .theme import GREY, PURPLE, VERMILION, series_style

ALPHAS = (0.0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.2)
THRESHOLDS = (500, 600, 700, 800, 900)


def rule_grid(
    setup: Setup, rule: HarvestRule, points: Sequence[Sequence[float]], progress: Progress = no_progress
) -> pd.DataFrame:
    """Risk and mean catch at each alpha and Critical Biomass, with the columns of Table 4."""
    named = [{"alpha": alpha, "critical_biomass": critical} for alpha, critical in points]
    found = searches.grid(setup, rule, named, progress=progress)
    return found.rename(columns={"critical_biomass": "critical_biomass_kt"})


def risk_against_alpha(runs: Comparison, grid: pd.DataFrame) -> Exhibit:
    setup, rule, plot = runs.setup, runs.rule, Plot(ALPHA, "Risk")
    for index, (critical, rows) in enumerate(grid.groupby("critical_biomass_kt")):
        plot.line(
            rows["alpha"], rows["risk"], f"Bcrit {critical:g} kt", series_style(index), markers=True, line={"width": 2}
        )
    plot.mark_y(runs.unfished.outcome.risk, NO_CATCH)
    caption = runs.after("risk", "Even at an α of 0 the stable TAC and the metarule allow a catch.")
    alt = f"Risk rises with α, from {number(grid['risk'].min(), 3)} to {number(grid['risk'].max(), 3)}."
    return simulated(
        setup, rule, "Risk against α", grid.rename(columns=GRID_HEADERS), caption, figure=plot.figure(), alt=alt
    )


def frontier(runs: Comparison, grid: pd.DataFrame) -> Exhibit:
    setup, rule, here, alphas = runs.setup, runs.rule, runs.fished.outcome, grid["alpha"]
    efficient = searches.is_efficient(grid)
    best, plot = grid[efficient].sort_values("risk"), trade_off_plot(grid)
    plot.line(
        best["risk"],
        best["mean_catch_kt"],
        "Frontier",
        GREY,
        line={"width": 10, "dash": "solid"},
        opacity=0.35,
        hoverinfo="skip",
    )
    plot.points([here.risk], [here.mean_catch], "This rule", VERMILION, marker=STAR)
    if setup.reference:
        printed = summarise(setup.reference, rule).outcome
        plot.points([printed.risk], [printed.mean_catch], f"This rule, {PRINTED_MODEL}", PURPLE)
    table = grid.rename(columns=GRID_HEADERS).assign(**{"On the frontier": efficient})
    caption = (
        f"Along each line α rises from {min(alphas):g} to {max(alphas):g}. No rule tried beats the frontier on "
        "both risk and catch."
    )
    alt = f"{rule_name(rule)} has a risk of {number(here.risk, 3)} and a mean catch of {number(here.mean_catch, 0)} kt."
    return simulated(setup, rule, "Trade-off frontier", table, caption, figure=plot.figure(), alt=alt)


def robustness_table(
    setup: Setup,
    rule: HarvestRule,
    rules: Mapping[str, HarvestRule | None],
    measure: str,
    progress: Progress = no_progress,
) -> Exhibit:
    listed = setup.model.alternatives()
    found = iter(searches.under_each(setup, [one.model for one in listed if one.model], [*rules.values()], progress))
    rows = [[getattr(each, measure) for each in next(found)] if one.model else [np.nan] * len(rules) for one in listed]
    unit, decimals = ("risk", 3) if measure == "risk" else ("catch (kt)", 0)
    values = {
        f"{label}: {unit}": column
        for (label, one), column in zip(rules.items(), np.transpose(rows), strict=True)
        if one is not None or measure == "risk"
    }
    names, described, _, notes = zip(*listed, strict=True)
    table = pd.DataFrame({"Model": names, "What differs": described, **values, "Note": notes})
    highest = np.nanmax(list(values.values())) or 1
    looks = {
        "decimals": dict.fromkeys(values, decimals),
        "shading": {name: (column / highest).tolist() for name, column in values.items()},
    }
    title = f"Robustness: {'risk' if measure == 'risk' else 'mean catch'} by operating model"
    caption = "Every model has the same assumptions and meets the same random numbers."
    return simulated(setup, rule, title, table, caption, settings={"Operating model": "as listed"}, **looks)
