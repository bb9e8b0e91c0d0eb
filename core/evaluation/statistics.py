"""The performance statistics of Table 3 (FISHERIES/2021/OCT/SWG-PEL/60rev)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .simulation import Trajectories

PROJECTED = slice(2, None)
"""The rows for 2021 on."""


class Definition(NamedTuple):
    label: str
    decimals: int
    higher_is_better: bool


STATISTICS = {
    "risk": Definition("Risk", 3, False),
    "catch_kt": Definition("Catch (kt)", 0, True),
    "final_spawners_kt": Definition("Final spawners (kt)", 0, True),
    "lowest_spawners_kt": Definition("Lowest spawners (kt)", 0, True),
    "catch_variation": Definition("Yearly change in catch", 2, False),
    "median_catch_kt": Definition("Median catch of a run (kt)", 0, True),
    "early_catch_kt": Definition("Catch 2021–23 (kt)", 0, True),
    "final_over_current": Definition("Final ÷ 2020 spawners", 1, True),
    "final_over_threshold": Definition("Final ÷ 1996 spawners", 1, True),
    "final_over_k": Definition("Final spawners ÷ capacity", 1, True),
    "lowest_over_threshold": Definition("Lowest ÷ 1996 spawners", 2, True),
    "lowest_over_k": Definition("Lowest spawners ÷ capacity", 2, True),
    **{
        f"below_threshold_{year}": Definition(f"Chance below 1996 level, {year}", 2, False)
        for year in range(2020, 2025)
    },
    "metarule_rightly_invoked": Definition("Metarule invoked rightly", 2, False),
    "metarule_needlessly_invoked": Definition("Metarule invoked needlessly", 2, False),
    "metarule_missed": Definition("Metarule missed", 2, False),
    "metarule_rightly_not_invoked": Definition("Metarule rightly not invoked", 2, True),
    "years_below_critical": Definition("Mean run below Bcrit (years)", 1, False),
    "tac_kt": Definition("Final TAC (kt)", 0, True),
    "predation_loss_kt": Definition("Loss to predators (kt)", 0, True),
}


class Statistic(NamedTuple):
    """`value` is a probability or a mean; the interval is 90%. What a statistic does not have is NaN."""

    value: float = math.nan
    median: float = math.nan
    low: float = math.nan
    high: float = math.nan


def quantiles(values: Array, chances: Sequence[float]) -> Array:
    """Along the last axis, as `np.quantile` gives them. A plain sort is several times quicker at these sizes."""
    ordered, places = np.sort(values), np.asarray(chances) * (values.shape[-1] - 1)
    below, above = ordered[..., np.floor(places).astype(int)], ordered[..., np.ceil(places).astype(int)]
    return np.moveaxis(below + (above - below) * (places % 1), -1, 0)


def _spread(values: Array, *, mean: bool = False) -> Statistic:
    return Statistic(float(values.mean()) if mean else math.nan, *quantiles(values.ravel(), (0.5, 0.05, 0.95)).tolist())


class Outcome(NamedTuple):
    risk: float
    risk_se: float
    """The Monte Carlo error. Years within a simulation are not independent, so it comes from whole simulations."""
    mean_catch: float


def outcome(run: Trajectories) -> Outcome:
    shares = (run.spawners[PROJECTED] < run.parameters["risk_threshold"]).mean(axis=0)
    error = float(shares.std(ddof=1)) / math.sqrt(len(shares)) if len(shares) > 1 else math.nan
    return Outcome(float(shares.mean()), error, float(run.catch[PROJECTED].mean()))


def _metarule_statistics(run: Trajectories, critical: float) -> dict[str, Statistic]:
    invoked = run.survey[PROJECTED] < critical
    needed = run.biomass[PROJECTED] * run.parameters["november_bias"] < critical
    spells = int(invoked[0].sum() + (invoked[1:] & ~invoked[:-1]).sum())
    return {
        "metarule_rightly_invoked": Statistic(float((invoked & needed).mean())),
        "metarule_needlessly_invoked": Statistic(float((invoked & ~needed).mean())),
        "metarule_missed": Statistic(float((~invoked & needed).mean())),
        "metarule_rightly_not_invoked": Statistic(float((~invoked & ~needed).mean())),
        "years_below_critical": Statistic(float(invoked.sum()) / spells if spells else 0.0),
    }


def statistics(run: Trajectories) -> dict[str, Statistic]:
    threshold, capacity = run.parameters["risk_threshold"], run.parameters["carrying_capacity"]
    final, lowest, catch = run.spawners[-1], run.spawners[PROJECTED].min(axis=0), run.catch[PROJECTED]
    below = (run.spawners[1:6] < threshold).mean(axis=1)
    # A run's median change, as one year's change from next to no catch has no limit.
    before = run.catch[1:-1]
    variation = quantiles((np.abs(catch - before) / np.maximum(before, 1e-9)).T, (0.5,))[0]
    found = {
        "risk": Statistic(outcome(run).risk),
        **{
            f"below_threshold_{year}": Statistic(float(share))
            for year, share in zip(run.years[1:6], below, strict=True)
        },
        "final_spawners_kt": _spread(final, mean=True),
        "final_over_current": _spread(final / run.spawners[1]),
        "final_over_threshold": _spread(final / threshold),
        "final_over_k": _spread(final / capacity),
        "lowest_spawners_kt": _spread(lowest),
        "lowest_over_threshold": _spread(lowest / threshold),
        "lowest_over_k": _spread(lowest / capacity),
        "catch_kt": _spread(catch, mean=True),
        "median_catch_kt": _spread(quantiles(catch.T, (0.5,))[0]),
        "early_catch_kt": _spread(catch[:3]),
        "catch_variation": Statistic() if run.rule is None else _spread(variation),
        "tac_kt": _spread(run.final_tac[PROJECTED], mean=True),
        "predation_loss_kt": _spread(run.predation_loss[PROJECTED], mean=True),
        **({} if run.rule is None else _metarule_statistics(run, run.rule.critical_biomass)),
    }
    return {name: found.get(name, Statistic()) for name in STATISTICS}


def depletion(fished: Array, unfished: Array) -> Array:
    """Biomass under a rule over that of the same future with no catch."""
    return np.divide(fished, unfished, out=np.ones_like(fished), where=unfished > 0)


def exploitation_rate(run: Trajectories) -> Array:
    """Each season's catch over the total biomass of the November before it; the first row is 2020."""
    return run.catch[1:] / np.maximum(run.biomass[:-1], 1e-9)
