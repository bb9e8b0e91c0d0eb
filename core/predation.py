"""Loss to predation from a table of numbers, weight, natural mortality and catch at age."""

import numpy as np
import pandas as pd

from . import cohort
from .arrays import Array
from .cohort import Weighting
from .errors import InputError, check_range
from .text import listing, significant

ANNUAL_CATCH = "catch_billion"
QUARTERLY_CATCH = tuple(f"catch_q{quarter}_billion" for quarter in range(1, 5))
HEADERS = {
    "year": "Year",
    "age": "Age",
    "numbers_billion": "Numbers (billion)",
    "weight_g": "Weight (g)",
    "M": "Natural mortality, M (per year)",
    ANNUAL_CATCH: "Catch (billion)",
    **{name: f"Catch Q{quarter} (billion)" for quarter, name in enumerate(QUARTERLY_CATCH, start=1)},
}
SHORT_HEADERS = {name: header.removesuffix(" (billion)") for name, header in HEADERS.items()} | {"M": "M (per year)"}
STATE = ("year", "age", "numbers_billion", "weight_g", "M")


def example() -> pd.DataFrame:
    """An illustrative stock of round numbers. It is no assessment's output."""
    rows = [
        (1, 0, 400.0, 0.0, 0.9, 0.0, 8.0, 24.0, 8.0),
        (1, 1, 120.0, 10.0, 0.9, 1.0, 3.0, 1.0, 1.0),
        (1, 2, 40.0, 14.0, 0.9, 0.0, 0.5, 0.5, 0.0),
        (1, 3, 25.0, 16.0, 0.9, 0.0, 0.0, 0.0, 0.0),
    ]
    return pd.DataFrame(rows, columns=[*STATE, *QUARTERLY_CATCH])


def catch_columns(table: pd.DataFrame) -> tuple[str, ...]:
    return QUARTERLY_CATCH if set(QUARTERLY_CATCH) <= set(table.columns) else (ANNUAL_CATCH,)


def _place(table: pd.DataFrame, faulty: "pd.Series[bool] | np.ndarray") -> str:
    row = table.iloc[int(np.argmax(faulty))]
    return f"Year {row['year']:g}, age {row['age']:g}"


def _checked(table: pd.DataFrame) -> pd.DataFrame:
    columns = [*STATE, *catch_columns(table)]
    if missing := [HEADERS[name] for name in columns if name not in table.columns]:
        raise InputError(f"The at-age table has no column for {listing(missing)}.")
    try:
        table = table[columns].astype(float).dropna(how="all")
    except (TypeError, ValueError):
        raise InputError("The at-age table holds text where a number is needed.") from None
    if table.empty:
        raise InputError("The at-age table has no rows.")
    for name in ("year", "age"):
        if (faulty := ~np.isfinite(table[name]) | (table[name] % 1 != 0) | (table[name] > 9999)).any():
            raise InputError(f"Row {int(np.argmax(faulty)) + 1}: {HEADERS[name]} needs a whole number, up to 9999.")
    for name in columns:
        if (faulty := ~np.isfinite(table[name])).any():
            raise InputError(f"{_place(table, faulty)}: {HEADERS[name]} is missing or not a finite number.")
        if (faulty := table[name] < 0).any():
            raise InputError(f"{_place(table, faulty)}: {HEADERS[name]} is negative.")
    if (faulty := table.duplicated(["year", "age"])).any():
        raise InputError(f"{_place(table, faulty)} is in the table twice.")
    return table.astype({"year": int, "age": int}).sort_values(["year", "age"], ignore_index=True)


def _next_weights(table: pd.DataFrame) -> Array:
    """Each cohort's weight a year on. The oldest age is a plus group; a missing year borrows this year's weights."""
    weights = dict(zip(zip(table["year"], table["age"], strict=True), table["weight_g"], strict=True))
    oldest = int(table["age"].max())
    found = []
    for year, age in weights:
        older = min(age + 1, oldest)
        weight = weights.get((year + 1, older), weights.get((year, older)))
        if weight is None:
            raise InputError(f"Year {year} has no row for age {older}, whose weight age {age} grows to.")
        found.append(weight)
    return np.array(found)


def cohort_fates(
    table: pd.DataFrame,
    weighting: Weighting | str = Weighting.MID_YEAR,
    *,
    pulses: int | None = None,
    mortality_multiplier: float = 1.0,
) -> pd.DataFrame:
    """For each year and age: the billions that survived, were caught and were eaten, and the loss in kt.

    `pulses` is 1 or 4, by default as the table's catch columns have it. One pulse adds the quarters together;
    four pulses split an annual catch evenly.
    """
    if weighting not in list(Weighting):
        raise InputError(f"The weighting must be {listing(list(Weighting), 'or')}.")
    if pulses not in (None, 1, 4):
        raise InputError("The number of catch pulses must be 1 or 4.")
    check_range("The M multiplier", mortality_multiplier, 0, 100)
    table = _checked(table)
    catches = [table[name].to_numpy() for name in catch_columns(table)]
    caught = np.sum(catches, axis=0)
    if pulses is not None and pulses != len(catches):
        catches = [caught / pulses] * pulses
    times = cohort.ONE_PULSE if len(catches) == 1 else cohort.FOUR_PULSES
    numbers, mortality = table["numbers_billion"].to_numpy(), table["M"].to_numpy() * mortality_multiplier

    year = cohort.step(numbers, mortality, times, lambda pulse, _: catches[pulse])
    for pulse, (catch, available) in enumerate(zip(catches, year.available, strict=True)):
        if (faulty := catch > available + 1e-12 * numbers).any():
            when = "at mid-year" if len(times) == 1 else f"in quarter {pulse + 1}"
            raise InputError(
                f"{_place(table, faulty)}: the catch of {significant(catch[faulty][0])} billion {when} is above the "
                f"numbers then alive ({significant(available[faulty][0])} billion)."
            )
    weights = table["weight_g"].to_numpy(), _next_weights(table)
    return table[["year", "age", "numbers_billion"]].assign(
        survived_billion=year.survivors,
        caught_billion=caught,
        loss_billion=cohort.natural_deaths(numbers, mortality, times, catches),
        loss_kt=cohort.loss_biomass(numbers, mortality, times, catches, *weights, Weighting(weighting)),
    )


def annual_loss(fates: pd.DataFrame) -> pd.DataFrame:
    """`cohort_fates` summed over ages."""
    return fates.drop(columns="age").groupby("year", as_index=False).sum()
