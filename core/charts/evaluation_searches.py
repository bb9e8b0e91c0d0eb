"""Charts and tables of many rules at once, and of the reconstruction's assumptions and agreement."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from .. import datasets
from ..evaluation import searches
from ..evaluation.assumptions import ASSUMPTIONS, CALIBRATED
from ..evaluation.futures import Setup
from ..evaluation.operating_models import CAVEATS, NOT_REPRODUCIBLE, recommended
from ..evaluation.statistics import STATISTICS
from ..evaluation.summary import summarise
from ..exhibit import AS_GIVEN, Exhibit
from ..harvest.parameters import PRESETS, HarvestRule, rule_name
from ..memo import Progress, no_progress
from ..text import number
from .evaluation_published import ALPHA, CRITICAL, GRID_HEADERS, NO_CATCH, RISK_MEANING, STAR, table_3, trade_off_plot
from .evaluation_runs import Comparison, simulated, statistic_text
from .plot import Plot
from .theme import GREY, VERMILION, series_style

ALPHAS = (0.0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.2)
THRESHOLDS = (500, 600, 700, 800, 900)


def risk_against_alpha(runs: Comparison, grid: pd.DataFrame) -> Exhibit:
    setup, rule, plot = runs.setup, runs.rule, Plot(ALPHA, "Risk")
    for index, (critical, rows) in enumerate(grid.groupby("critical_biomass_kt")):
        plot.line(
            rows["alpha"], rows["risk"], f"Bcrit {critical:g} kt", series_style(index), markers=True, line={"width": 2}
        )
    plot.mark_y(runs.unfished.outcome.risk, NO_CATCH)
    caption = "After the paper's Figure 5. Even at an α of 0 the stable TAC and the metarule allow a catch."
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
    found, names = searches.robustness(setup, rules, progress=progress), recommended()
    described = datasets.load("annex_models").set_index("model")["description"]
    unit, decimals = ("risk", 3) if measure == "risk" else ("catch (kt)", 0)
    values = {
        f"{label}: {unit}": [getattr(found[name][label], measure) if name in found else np.nan for name in names]
        for label, one in rules.items()
        if one is not None or measure == "risk"
    }
    notes = [
        f"Not reproducible. {NOT_REPRODUCIBLE[name]}" if name in NOT_REPRODUCIBLE else CAVEATS.get(name, "")
        for name in names
    ]
    table = pd.DataFrame({"Model": names, "What differs": described[names].tolist(), **values, "Note": notes})
    highest = np.nanmax(list(values.values())) or 1
    caption = (
        "The annex's recommended operating models. Each one's 1996 level is the baseline's, scaled by its survey "
        "bias (assumed)."
    )
    looks = {
        "decimals": dict.fromkeys(values, decimals),
        "shading": {name: (np.array(column) / highest).tolist() for name, column in values.items()},
    }
    title = f"Robustness: {'risk' if measure == 'risk' else 'mean catch'} by operating model"
    return simulated(setup, rule, title, table, caption, settings={"Operating model": "as listed"}, **looks)


def table_4_beside_ours(setup: Setup, progress: Progress = no_progress) -> pd.DataFrame:
    printed = datasets.load("omp_table_4")
    points = list(zip(printed["alpha"], printed["critical_biomass_kt"], strict=True))
    ours = searches.grid(setup, PRESETS["CMPg"], points, progress=progress)
    return printed.assign(our_risk=ours["risk"], our_catch=ours["mean_catch_kt"])


def table_4_agreement(setup: Setup, progress: Progress = no_progress) -> Exhibit:
    rows = table_4_beside_ours(setup, progress)
    risk, catch = rows["our_risk"] - rows["risk"], rows["our_catch"] - rows["mean_catch_kt"]
    table = {
        ALPHA: rows["alpha"],
        CRITICAL: rows["critical_biomass_kt"],
        "Risk, published": rows["risk"],
        "Risk, ours": rows["our_risk"],
        "Risk, difference": risk,
        "Catch, published (kt)": rows["mean_catch_kt"],
        "Catch, ours (kt)": rows["our_catch"],
        "Catch, difference (kt)": catch,
    }
    caption = (
        f"Table 4 took no part in the calibration. The largest differences are {number(risk.abs().max(), 3)} "
        "in risk and "
        f"{number(catch.abs().max(), 1)} kt in mean catch. {RISK_MEANING}"
    )
    decimals = dict(zip(table, (2, 0, 3, 3, 3, 0, 0, 1), strict=True))
    return simulated(
        setup, None, "Our simulation beside the published Table 4", pd.DataFrame(table), caption, decimals=decimals
    )


def table_3_agreement(setup: Setup, candidate: str) -> Exhibit:
    printed, rule = table_3()[candidate], PRESETS.get(candidate)
    ours = summarise(setup, rule).statistics
    names = [name for name in STATISTICS if name in printed]
    table = {
        "Statistic": [STATISTICS[name].label for name in names],
        "Published": [statistic_text(name, printed[name]) for name in names],
        "Ours": [statistic_text(name, ours[name]) for name in names],
    }
    used = "was used" if candidate in (NO_CATCH, "CMPg") else "took no part"
    caption = f"Medians with 90% intervals in brackets. This column {used} in the calibration."
    if candidate in ("CMPa", "CMPb", "CMPc"):
        caption += " Ours has the fixed 2021 TAC, which the published run did not."
    return simulated(
        setup, rule, f"Our simulation beside the published Table 3: {candidate}", pd.DataFrame(table), caption
    )


def assumptions_table(setup: Setup) -> Exhibit:
    def kind(name: str) -> str:
        if getattr(setup.assumptions, name) != getattr(type(setup.assumptions), name):
            return "Assumed, edited"
        if name in CALIBRATED:
            return "Assumed, calibrated on Table 3 within {1:g} to {2:g}".format(*CALIBRATED[name])
        return "Published" if "published" in ASSUMPTIONS[name].label else "Assumed"

    rows = [(parameter.label, getattr(setup.assumptions, name), kind(name)) for name, parameter in ASSUMPTIONS.items()]
    caption = (
        "Parameters are drawn through the printed medians and 95% intervals. The stock starts at its equilibrium age "
        "structure. Age 1 is caught on 1 April, early recruits on 1 May and the rest in mid-July."
    )
    return simulated(
        setup,
        None,
        "What the reconstruction assumes",
        pd.DataFrame(rows, columns=["Quantity", "Value", "Kind"]),
        caption,
        decimals={"Value": AS_GIVEN},
    )
