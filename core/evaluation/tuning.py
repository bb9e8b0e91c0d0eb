"""The value of one of a rule's parameters at which its risk is a given level, and how well that value is known."""

import math
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

from ..errors import InputError, check_range
from ..harvest.parameters import PARAMETERS, HarvestRule
from ..memo import Progress, memoised, no_progress
from ..normal import Z_95
from .futures import FEW, Setup, blocks
from .searches import part_of
from .simulation import outcomes, run_block
from .statistics import Outcome, Tally

FEWEST_SIMULATIONS = 80_000
"""Risk changes so slowly with the anchovy's alpha that its second decimal takes this many."""
_STEPS = 2048
"""Into which the range searched is cut."""
_PASSES = 3
_RANGES = {"alpha": (0.0, 4.0), "critical_biomass": (10.0, 4000.0)}


class Tuning(NamedTuple):
    parameter: str
    value: float
    """Rounded to the safe side. If the level is not reached, the safest value tried."""
    low: float
    high: float
    """The 95% interval from Monte Carlo error alone."""
    decimals: int
    """Those that the interval earns; negative for tens and hundreds."""
    outcome: Outcome
    """At `value`."""
    simulations: int
    reached: bool
    at_limit: bool
    """True if even the riskiest value tried is safe enough."""


def with_value(rule: HarvestRule, parameter: str, value: Any) -> HarvestRule:
    return replace(rule, **{parameter: value})


def search_range(rule: HarvestRule, parameter: str) -> tuple[float, float]:
    if parameter not in PARAMETERS:
        raise InputError(f"The rule has no parameter {parameter!r} to tune.")
    about = PARAMETERS[parameter]
    usual = (about.low + about.step * about.open_low, min(about.high, 4 * getattr(rule, parameter)) or about.high)
    low, high = _RANGES.get(parameter, usual)
    # A rule's stable TAC is never above its maximum.
    return {"stable_tac": (low, rule.maximum_tac), "maximum_tac": (max(low, rule.stable_tac), high)}.get(
        parameter, (low, high)
    )


@dataclass
class _Pilot:
    """Risk over a few futures. It has nearly the shape of the true curve, at a small part of the cost."""

    setup: Setup
    rule: HarvestRule
    parameter: str

    def __post_init__(self) -> None:
        _, self.futures = next(blocks(replace(self.setup, simulations=FEW)))
        self.risk = cache(self._risk)
        self.safest, self.riskiest = sorted(search_range(self.rule, self.parameter), key=self.risk)

    def _risk(self, value: float) -> float:
        rule = with_value(self.rule, self.parameter, value)
        return Tally().add(run_block(self.setup.model, self.futures, rule)).outcome.risk

    def solve(self, level: float) -> float:
        """The boldest value whose risk is at most `level`. Risk is a step function, so bisection suits it."""
        if self.risk(self.riskiest) <= level:
            return self.riskiest
        safe, unsafe = 0, _STEPS if self.risk(self.safest) <= level else 0

        def value_at(step: int) -> float:
            return self.safest + (self.riskiest - self.safest) * step / _STEPS

        while unsafe - safe > 1:
            middle = (safe + unsafe) // 2
            safe, unsafe = (middle, unsafe) if self.risk(value_at(middle)) <= level else (safe, middle)
        return value_at(safe)

    def rounded(self, value: float, decimals: int) -> float:
        if value in (self.safest, self.riskiest):
            return value
        to_safety = math.floor if self.safest < self.riskiest else math.ceil
        low, high = sorted((self.safest, self.riskiest))
        return min(max(round(to_safety(round(value * 10**decimals, 6)) / 10**decimals, decimals), low), high)


@memoised(32)
def tune(
    setup: Setup, rule: HarvestRule, risk: float, parameter: str = "alpha", *, progress: Progress = no_progress
) -> Tuning:
    """The pilot finds the place. A pass over all the futures there corrects the pilot's level, and it looks again."""
    check_range("The risk level", risk, 0, 1)
    progress(0)
    setup = replace(setup, simulations=max(setup.simulations, FEWEST_SIMULATIONS))
    pilot = _Pilot(setup, rule, parameter)
    finest = abs(pilot.riskiest - pilot.safest) / _STEPS or 1.0
    tried: dict[float, Outcome] = {}

    def outcome_at(value: float) -> Outcome:
        if value not in tried:
            told = part_of(progress, min(len(tried), _PASSES - 1), _PASSES)
            (tried[value],) = outcomes(setup, [with_value(rule, parameter, value)], progress=told)
        return tried[value]

    value = pilot.solve(risk)
    for _ in range(_PASSES - 1):
        found = outcome_at(value)
        level = risk - (found.risk - pilot.risk(value))
        low, high = sorted(pilot.solve(level + side * Z_95 * found.risk_se) for side in (-1, 1))
        decimals = -math.floor(math.log10(max(high - low, 2 * finest)))
        value = pilot.rounded(pilot.solve(level), decimals)
        if value in tried:
            break
    # The pilot's shape is not exact, so its last word can be a step too bold.
    step = math.copysign(10**-decimals, pilot.safest - pilot.riskiest)
    while outcome_at(value).risk > risk and value != pilot.safest:
        value, step = pilot.rounded(value + step, decimals), 2 * step
    found = outcome_at(value)
    reached, at_limit = found.risk <= risk, value == pilot.riskiest and found.risk <= risk
    return Tuning(
        parameter, value, min(low, value), max(high, value), decimals, found, setup.simulations, reached, at_limit
    )


@memoised(32)
def tuned_under_first_variation(setup: Setup, rule: HarvestRule, found: Tuning) -> list[float | None]:
    """Roughly where the same risk lies with the model's leading assumption at each end; None if nowhere in range."""
    level = _Pilot(setup, rule, found.parameter).risk(found.value)
    pilots = (_Pilot(replace(setup, model=one), rule, found.parameter) for one in setup.model.variations()[0].models)
    return [one.solve(level) if one.risk(one.safest) <= level < one.risk(one.riskiest) else None for one in pilots]
