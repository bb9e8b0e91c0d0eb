"""One headline figure for each page. None waits for a simulation or an assessment."""

from functools import cache

from .. import datasets
from ..catch_ratios import (
    RATIO_PAPER,
    period_averages,
    pooled_ratio,
    published_losses,
    published_shares,
    regional_ratios,
)
from ..harvest.lookup import Scenario
from ..harvest.parameters import ADOPTED, PRESETS
from ..replacement_yield.fit import fit
from ..replacement_yield.stock import horse_mackerel
from ..text import number, percent, tonnes
from ..verification.comparison import RECOMPUTED, agreement
from ..verification.topics import compare
from .evaluation_published import adopted_row

Figures = dict[str, tuple[str, str, str, str]]
"""By page: the question, the figure, what it is, and its kind."""


@cache
def _from_the_papers() -> Figures:
    losses = published_losses(RATIO_PAPER).table
    anchovy_ratio = period_averages(losses, [(1984, 2009)])["ratio"][0]
    north = pooled_ratio(regional_ratios(losses, published_shares()))["anchovy"]
    sardine = datasets.load("sardine_outlook")["expected_survey_kt"][0]
    anchovy = (
        datasets.load("annex_posteriors").query("model == 'ABH' and quantity == 'spawners_2019'")["median"].iloc[0]
    )
    tac, cells = float(Scenario(PRESETS[ADOPTED], 650).initial.tac), compare("tac")[1]
    replacement = fit(horse_mackerel("both")).replacement_yield.value
    agreeing = " of ".join(map(str, agreement(cells)[RECOMPUTED]))
    return {
        "tac_lookup": (
            "What TAC does a survey give?",
            tonnes(tac),
            "Initial anchovy TAC at a survey of 650 kt",
            "computed",
        ),
        "rule_evaluation": (
            "What does a rule risk?",
            percent(adopted_row()["risk"], 1),
            "Years below the 1996 level, adopted rule",
            "published",
        ),
        "predation_loss": (
            "Who takes more?",
            f"{number(1 / anchovy_ratio, 1)} to 1",
            "Anchovy eaten to caught, 1984–2009",
            "computed",
        ),
        "catch_ratios": (
            "And where?",
            f"{number(north, 1)} to 1",
            "Anchovy caught to eaten, north of Cape Point",
            "computed",
        ),
        "sardine": (
            "How much sardine is there?",
            f"{number(sardine, 0)} kt",
            "Survey expected in November 2009",
            "published",
        ),
        "anchovy": ("How much anchovy?", f"{number(anchovy, 0)} kt", "Spawner biomass in November 2019", "published"),
        "replacement_yield": (
            "What can a stock replace?",
            f"{number(replacement, 1)} kt",
            "Angolan horse mackerel, each year",
            "computed",
        ),
        "sources": ("Do we match the papers?", agreeing, "Published TACs that we reproduce", "computed"),
    }


def headlines(report_items: int) -> Figures:
    return {
        **_from_the_papers(),
        "report": ("What goes in the report?", str(report_items), "Charts and tables kept so far", ""),
    }
