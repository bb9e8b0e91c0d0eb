"""Questions asked of a scenario beyond its own TAC: grids, the reverse lookup, survey error and runs of years."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Values
from ..errors import InputError, check_range
from .lookup import OBSERVATIONS, Scenario
from .rule import final_tac, initial_tac


def initial_at(scenario: Scenario, biomass: Values) -> Array:
    return initial_tac(scenario.rule, biomass, scenario.previous_tac).tac


def final_at(scenario: Scenario, biomass: Values, recruits: Values) -> Array:
    initial = initial_tac(scenario.rule, biomass, scenario.previous_tac)
    return final_tac(scenario.rule, biomass, recruits, initial, scenario.season).tac


def final_map(scenario: Scenario, biomass: Array, recruits: Array) -> Array:
    """The final TAC with a row for each recruit survey and a column for each November survey."""
    return final_at(scenario, biomass[np.newaxis, :], recruits[:, np.newaxis])


class Threshold(NamedTuple):
    survey: float | None
    """The smallest survey result that gives the TAC, or None if none does."""
    highest_tac: float
    falls_again: bool
    """Whether some larger survey result gives less than the TAC."""

    @property
    def rounded_up(self) -> float:
        """To two decimals, such that the figure shown does give the TAC; NaN if none does."""
        return math.nan if self.survey is None else math.ceil(round(self.survey * 100, 5)) / 100


def _first_reaching(tac_at: Callable[[Array], Array], target: float, largest: float) -> Threshold:
    # A scan rather than a root finder: the final TAC has flat stretches and need not rise throughout.
    check_range("The TAC wanted (kt)", target)
    surveys = np.linspace(0, largest, 10_001)
    tacs = tac_at(surveys)
    highest, wanted = float(tacs.max()), target * (1 - 1e-12)
    if highest < wanted:
        return Threshold(None, highest, False)
    first = int(np.argmax(tacs >= wanted))
    falls_again = bool((tacs[first:] < wanted).any())
    for _ in range(5):
        surveys = np.linspace(surveys[max(first - 1, 0)], surveys[first], 101)
        first = int(np.argmax(tac_at(surveys) >= wanted))
    return Threshold(float(surveys[first]), highest, falls_again)


def smallest_biomass(scenario: Scenario, target: float) -> Threshold:
    """The smallest November survey whose initial TAC is at least `target` kt."""
    return _first_reaching(lambda biomass: initial_at(scenario, biomass), target, OBSERVATIONS["biomass"].high)


def smallest_recruits(scenario: Scenario, target: float) -> Threshold:
    """The smallest recruit survey whose final TAC is at least `target` kt, given the November survey."""
    largest = OBSERVATIONS["recruits"].high
    return _first_reaching(lambda recruits: final_at(scenario, scenario.biomass, recruits), target, largest)


class Spread(NamedTuple):
    """Equally likely repeats of the surveys, lognormal with the typed results as their medians."""

    biomass: Array
    initial: Array
    final: Array | None
    below_critical: float
    closed: float

    @property
    def initial_range(self) -> Array:
        """The 5% and 95% points."""
        return np.quantile(self.initial, [0.05, 0.95])


@cache
def _normal_scores(count: int) -> Array:
    return np.array([NormalDist().inv_cdf((index + 0.5) / count) for index in range(count)])


def survey_spread(scenario: Scenario, biomass_cv: float, recruit_cv: float) -> Spread:
    check_range("The November survey's CV", biomass_cv, 0, 3)
    check_range("The recruit survey's CV", recruit_cv, 0, 3)
    biomass_sd, recruit_sd = (math.sqrt(math.log1p(cv**2)) for cv in (biomass_cv, recruit_cv))

    def chance_below(limit: float) -> float:
        if min(limit, scenario.biomass, biomass_sd) == 0:
            return float(scenario.biomass < limit)
        return NormalDist(math.log(scenario.biomass), biomass_sd).cdf(math.log(limit))

    biomass = scenario.biomass * np.exp(biomass_sd * _normal_scores(10_001))
    final = None
    if scenario.recruits is not None:
        scores = _normal_scores(201)
        both = scenario.biomass * np.exp(biomass_sd * scores), scenario.recruits * np.exp(recruit_sd * scores)
        final = final_map(scenario, *both).ravel()
    critical = scenario.rule.critical_biomass
    closed = chance_below(critical * scenario.rule.closure_share)
    return Spread(biomass, initial_at(scenario, biomass), final, chance_below(critical), closed)


def answer_list(scenario: Scenario, rows: Iterable[dict[str, float]], *, successive: bool) -> list[Scenario]:
    """One scenario for each row of observations; what a row leaves out comes from `scenario`, but for its recruits.

    In successive years each final TAC is the next row's previous TAC; with no recruit survey, the initial TAC is.
    """
    answers: list[Scenario] = []
    for place, row in enumerate(rows, start=1):
        given = {name: float(value) for name, value in row.items() if name in OBSERVATIONS and not math.isnan(value)}
        season = scenario.season._replace(**{name: given[name] for name in scenario.season._fields if name in given})
        previous = given.get("previous_tac", scenario.previous_tac)
        if successive and answers:
            previous = answers[-1].latest_tac
        try:
            changes = {"biomass": given["biomass"], "recruits": given.get("recruits"), "previous_tac": previous}
            answers.append(replace(scenario, season=season, **changes))  # type: ignore[arg-type]
        except InputError as error:
            raise InputError(f"Survey result {place} in the list: {error}") from None
    return answers
