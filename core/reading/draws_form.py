"""The form for posterior draws."""

import numpy as np
import pandas as pd

from ..errors import InputError
from ..evaluation.futures import Setup, draw
from ..evaluation.operating_models import from_draws
from ..recruitment import Curve
from ..text import listing
from . import vocabulary as words
from .form import Column, Field, Form, Kind
from .forms import mass_field
from .joining import joined, refuse

_DRAW_FIELDS = (
    mass_field("carrying_capacity", "Carrying capacity", ("k", "capacity")),
    Field("steepness", "Steepness", (("h", "steepness"),), high=1),
    Field("recruitment_sd", "Recruitment spread", (("sigma r", "sigmar", "sig r"),), high=4, priority=0.5),
    Field("november_bias", "November survey bias", (("k n", "kn"),), high=10, priority=0.5),
    Field("recruit_bias", "Recruit survey bias", (("k r", "kr"),), high=10, priority=0.5),
    Field("recruit_variance", "Additional recruit survey variance", (("lambda", "additional"),), high=10),
    mass_field("spawners_2019", "Spawner biomass 2019", ("2019",)),
    mass_field("risk_threshold", "Spawner biomass 1996", ("1996", "threshold")),
    Field("juvenile_mortality", "Juvenile M", (("mj", "m j"),), high=5),
    Field("adult_mortality", "Adult M", (("mad", "m ad"),), high=5),
    Field("hinge_share", "Hinge share", (("hinge",),), high=1),
    Field("curve", "Curve", (("curve",),), Kind.TEXT),
)


def _draws(columns: list[Column], notes: list[str]) -> pd.DataFrame:
    if not any(column.role and column.role.kind is Kind.NUMBER for column in columns):
        raise InputError(
            "No column of draws was recognised. Use the template's headings, or choose each column's role."
        )
    for column in columns:
        if column.has_role("steepness"):
            refuse(column, column.values < 0.2, "steepness is at least 0.2")
        elif column.has_role("curve"):
            column.values = np.array([words.normalised(name).replace(" ", "-") for name in column.values], dtype=object)
            refuse(column, ~np.isin(column.values, list(Curve)), f"the curve must be {listing(list(Curve), 'or')}")
            refuse(column, column.values != column.values[0], "every draw needs the same curve")
        elif not column.has_role("recruitment_sd", "recruit_variance"):
            refuse(column, column.values == 0, "this must be above zero")
    table = joined(columns, [], complete=[field.name for field in _DRAW_FIELDS])
    from_draws("", table)
    if absent := [field.label for field in _DRAW_FIELDS[:8] if field.name not in table]:
        notes.append(f"Still drawn from the printed baseline: {listing(absent)}.")
    return table


def _draws_template() -> pd.DataFrame:
    drawn = draw(Setup(simulations=200)).parameters
    return pd.DataFrame({field.heading: drawn[field.name].round(4) for field in _DRAW_FIELDS[:8]})


DRAWS = Form(
    "Simulated posterior draws",
    "A row for each posterior draw. A column that is left out is still drawn from the printed baseline. "
    "Optional: juvenile "
    "and adult M, the curve, and a hockey stick's hinge share. The template holds simulated draws.",
    _DRAW_FIELDS,
    _draws,
    _draws_template,
)
