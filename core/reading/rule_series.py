"""A survey series that was read from a file, as a rule is told it."""

import pandas as pd

from ..rules.inputs import Input
from ..rules.interface import KILOTONNES
from ..text import listing
from .vocabulary import MASS


def for_rule(table: pd.DataFrame, source: Input) -> tuple[pd.DataFrame, list[str]]:
    """Its `survey` in the input's unit, with any `year`; and what the reader of the result should know."""
    stated, size, notes = str(table["unit"].iloc[0]), 1.0, []
    if source.unit and stated:
        size = next(unit.size for unit in MASS if unit.name == stated) / KILOTONNES[source.unit]
    elif source.unit:
        notes.append(f"The series states no unit, so the {source.label} is taken to be in {source.unit}.")
    if "year" in table:
        years = table["year"].astype(int)
        if missing := sorted(set(range(years.min(), years.max())) - set(years)):
            notes.append(f"There is no value for {listing(missing[-8:])}. The rule counts values, not years.")
    surveys = [float(f"{value * size:.15g}") for value in table["index"]]
    return table.drop(columns=["index", "unit"]).assign(survey=surveys), notes
