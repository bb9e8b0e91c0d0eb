"""The printed catch-to-loss ratios, and where the papers differ from each other."""

from .. import datasets
from ..catch_ratios import with_ratio
from .comparison import Comparison, Documented

SOURCE = f"{datasets.ANCHOVY_2009}; {datasets.SARDINE_2009}; {datasets.RATIOS_2009}"

_LATER_CATCH = (
    "The papers differ. The assessment was written before the season ended; the Predation loss page offers both."
)
_CATCH_2009 = {"anchovy": 174.3, "sardine": 94.3}


def comparisons() -> list[Comparison]:
    tables = {
        "assessment": datasets.load("predation_assessments"),
        "ratio paper": datasets.load("predation_ratio_paper"),
    }
    found = [
        Comparison(f"Catch ÷ loss: {species} {year}, {paper}", printed, ratio, 0.006, 3)
        for paper, table in tables.items()
        for species, year, printed, ratio in with_ratio(table)[
            ["species", "year", "catch_to_loss", "ratio"]
        ].itertuples(index=False)
    ]
    both = tables["assessment"].merge(tables["ratio paper"], on=["species", "year"]).query("year == 2009")
    for species, early, late in both[["species", "catch_kt_x", "catch_kt_y"]].itertuples(index=False):
        name = f"Catch of {species} in 2009 (kt): the assessment's, against the ratio paper's"
        found.append(Comparison(name, early, late, 0.05, 1, Documented(_CATCH_2009[species], _LATER_CATCH)))
    return found
