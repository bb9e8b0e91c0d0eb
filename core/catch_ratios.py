"""Catch against loss to predation, for a whole stock and for a region."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from . import datasets
from .errors import InputError, check_range

ROUNDING = 0.005
"""Half the last digit of a share printed to two decimals."""

ASSESSMENTS, RATIO_PAPER = "assessments", "ratio-paper"
_PUBLISHED = {
    ASSESSMENTS: ("predation_assessments", f"{datasets.ANCHOVY_2009}, Table 2; {datasets.SARDINE_2009}, Table 3"),
    RATIO_PAPER: ("predation_ratio_paper", f"{datasets.RATIOS_2009}, Table 1"),
}
ESTIMATE, LOWER_BOUND, UNDEFINED = "estimate", "lower bound", "undefined"


@dataclass(frozen=True, eq=False)
class Losses:
    """Loss and catch by species and year, and where they come from."""

    table: pd.DataFrame
    """species, year, loss_kt and catch_kt; from a fit, also loss_low_kt and loss_high_kt."""
    basis: str
    source: str
    settings: dict[str, str] = field(default_factory=dict)


def published_losses(paper: str) -> Losses:
    name, source = _PUBLISHED[paper]
    table = datasets.load(name).drop(columns="catch_to_loss")
    return Losses(table, "Published loss and catch; computed ratios", source)


def with_ratio(table: pd.DataFrame) -> pd.DataFrame:
    """Adds `ratio` and, where the loss has an interval, `ratio_low` and `ratio_high`. No loss gives no ratio."""
    ends = {"ratio": "loss_kt", "ratio_low": "loss_high_kt", "ratio_high": "loss_low_kt"}
    ratios = {
        name: table["catch_kt"] / table[loss].where(table[loss] > 0) for name, loss in ends.items() if loss in table
    }
    return table.assign(**ratios)


def period_averages(table: pd.DataFrame, periods: list[tuple[int, int]]) -> pd.DataFrame:
    """By species and period: mean loss and catch, the ratio of those means, and the mean of the yearly ratios."""
    rows = []
    for species, series in with_ratio(table).groupby("species", sort=False):
        for first, last in periods:
            part = series[series["year"].between(first, last)]
            if not part.empty:
                loss, catch = part["loss_kt"].mean(), part["catch_kt"].mean()
                span = int(part["year"].min()), int(part["year"].max())
                rows.append((species, *span, loss, catch, catch / loss if loss else np.nan, part["ratio"].mean()))
    return pd.DataFrame(rows, columns=["species", "first", "last", "loss_kt", "catch_kt", "ratio", "mean_ratio"])


def published_shares() -> pd.DataFrame:
    shares = datasets.load("shares_north")
    exact = shares.pop("biomass_share_is_exact")
    return shares.assign(biomass_rounding=np.where(exact, 0, ROUNDING), catch_rounding=ROUNDING)


def year_round_shares(shares: pd.DataFrame, time_away: float, share_then: float) -> pd.DataFrame:
    """What if November's distribution holds for only part of the year?

    For the fraction `time_away` of the year the region holds `share_then` of the biomass.
    """
    check_range("The part of the year unlike November", time_away, 0, 1)
    check_range("The share of biomass in the region then", share_then, 0, 1)
    low, high = _share_range(shares["biomass_share"], shares["biomass_rounding"])
    share, low, high = (
        (1 - time_away) * part + time_away * share_then for part in (shares["biomass_share"], low, high)
    )
    return shares.assign(biomass_share=share, biomass_low=low, biomass_high=high)


def _share_range(share: pd.Series, rounding: pd.Series) -> tuple[pd.Series, pd.Series]:
    return (share - rounding).clip(lower=0), (share + rounding).clip(upper=1)


def regional_ratios(losses: pd.DataFrame, shares: pd.DataFrame, *, rest: bool = False) -> pd.DataFrame:
    """(catch × catch share) ÷ (loss × biomass share) in the region or, with `rest`, outside it.

    `low` and `high` span what the shares' rounding allows, and a fitted loss's interval. A share that was rounded
    to zero gives a lower bound, with no `high`; a share that is exactly zero gives no ratio.
    """
    table = with_ratio(losses).merge(shares, on=["species", "year"])
    if table.empty:
        raise InputError("The losses and the shares have no year in common.")
    if "biomass_low" not in table:
        table = year_round_shares(table, 0, 0)
    biomass, biomass_low, biomass_high = table["biomass_share"], table["biomass_low"], table["biomass_high"]
    catch = table["catch_share"]
    catch_low, catch_high = _share_range(catch, table["catch_rounding"])
    if rest:
        biomass, biomass_low, biomass_high = 1 - biomass, 1 - biomass_high, 1 - biomass_low
        catch, catch_low, catch_high = 1 - catch, 1 - catch_high, 1 - catch_low

    def positive(share: pd.Series) -> pd.Series:
        return share.where(share > 1e-12)

    ratio = table["ratio"] * catch / positive(biomass).fillna(positive(biomass_high))
    return table[["species", "year"]].assign(
        biomass_share=biomass,
        catch_share=catch,
        ratio=ratio,
        low=table.get("ratio_low", table["ratio"]) * catch_low / positive(biomass_high),
        high=table.get("ratio_high", table["ratio"]) * catch_high / positive(biomass_low),
        kind=np.select([ratio.isna(), positive(biomass).isna()], [UNDEFINED, LOWER_BOUND], ESTIMATE),
    )


def pooled_ratio(losses: pd.DataFrame, ratios: pd.DataFrame) -> "pd.Series[float]":
    """By species, the region's total catch over its total loss: unlike a mean of ratios, defined with zero shares."""
    table = losses.merge(ratios, on=["species", "year"]).dropna(subset=["catch_share", "biomass_share"])
    caught = (table["catch_kt"] * table["catch_share"]).groupby(table["species"], sort=False).sum()
    lost = (table["loss_kt"] * table["biomass_share"]).groupby(table["species"], sort=False).sum()
    return caught / lost.where(lost > 0)


def own_losses_and_shares(rows: pd.DataFrame, name: str) -> tuple[Losses, pd.DataFrame]:
    """From one region's rows of an uploaded table."""
    losses = rows[["species", "year", "loss_kt", "catch_kt"]].dropna()
    if losses.empty:
        raise InputError("No year of this region has both a loss and a catch.")
    shares = rows[["species", "year", "biomass_share", "catch_share", "biomass_rounding", "catch_rounding"]].dropna()
    return Losses(losses, "Computed from your data", name), shares
