"""Many rules against the same futures: grids, tuning and robustness."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from ..errors import check_range
from ..harvest.parameters import HarvestRule
from ..memo import Progress, memoised, no_progress
from .futures import Setup, draw
from .operating_models import operating_model, reproducible
from .simulation import simulate
from .statistics import Outcome, outcome

HIGHEST_ALPHA = 4.0


@memoised(32)
def outcomes(setup: Setup, rules: Sequence[HarvestRule | None], *, progress: Progress = no_progress) -> list[Outcome]:
    futures, found = draw(setup), []
    for done, rule in enumerate(rules):
        progress(done / len(rules))
        found.append(outcome(simulate(setup, futures, rule, predation=False)))
    return found


def grid(
    setup: Setup, rule: HarvestRule, points: Sequence[tuple[float, float]], *, progress: Progress = no_progress
) -> pd.DataFrame:
    """Risk and mean catch at each (alpha, Bcrit)."""
    rules = [replace(rule, alpha=float(alpha), critical_biomass=float(critical)) for alpha, critical in points]
    table = pd.DataFrame(points, columns=["alpha", "critical_biomass_kt"], dtype=float)
    found = pd.DataFrame(outcomes(setup, rules, progress=progress), columns=["risk", "risk_se", "mean_catch_kt"])
    return table.join(found)


def is_efficient(table: pd.DataFrame) -> "pd.Series[bool]":
    """The frontier: rows that no other row matches on risk and beats on catch."""
    ordered = table.sort_values(["risk", "mean_catch_kt"], ascending=[True, False])["mean_catch_kt"]
    return (ordered > ordered.cummax().shift(fill_value=-1.0)).reindex(table.index)


class Tuning(NamedTuple):
    alpha: float
    outcome: Outcome
    reached: bool
    """False if even an alpha of 0 is riskier than wanted; `outcome` is then the lowest risk that is reachable."""
    at_limit: bool
    """True if the highest alpha tried is still safe enough."""


@memoised(32)
def tune(setup: Setup, rule: HarvestRule, risk: float, *, progress: Progress = no_progress) -> Tuning:
    """The largest alpha, to three decimals, whose risk is no more than `risk`."""
    check_range("The risk level", risk, 0, 1)
    futures, steps = draw(setup), round(HIGHEST_ALPHA * 1000)
    tried: dict[int, Outcome] = {}

    def safe(thousandths: int) -> bool:
        progress(len(tried) / (steps.bit_length() + 2))
        tried[thousandths] = outcome(simulate(setup, futures, replace(rule, alpha=thousandths / 1000), predation=False))
        return tried[thousandths].risk <= risk

    if not safe(0):
        return Tuning(0.0, tried[0], reached=False, at_limit=False)
    # Simulated risk is a step function of alpha, so bisection suits it and a root finder does not.
    low, high = (steps, steps) if safe(steps) else (0, steps)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if safe(middle) else (low, middle)
    return Tuning(low / 1000, tried[low], reached=True, at_limit=low == steps)


@memoised(8)
def robustness(
    setup: Setup, rules: Mapping[str, HarvestRule | None], *, progress: Progress = no_progress
) -> dict[str, dict[str, Outcome]]:
    """By recommended operating model that can be rebuilt, each rule's outcome."""
    names, found = reproducible(), {}
    for done, name in enumerate(names):
        progress(done / len(names))
        found[name] = dict(
            zip(rules, outcomes(replace(setup, model=operating_model(name)), list(rules.values())), strict=True)
        )
    return found
