"""The closed loop: stock, surveys, rule and catch, for many simulations at once."""

from dataclasses import dataclass

import numpy as np

from .. import cohort
from ..arrays import Array
from ..harvest.parameters import HarvestRule
from ..harvest.rule import InitialTac, Season, final_tac, initial_tac
from ..memo import Progress, no_progress
from ..recruitment import Curve, age_on, relative_recruitment, unfished_numbers
from .assumptions import Assumptions
from .futures import FIRST_YEAR, Futures, Setup

_STOCK = HarvestRule()
"""The stock keeps the published weights of Table A.2, whatever weights a rule is given."""
_AGE_GROUP = np.array([0, 1, 1, 1, 1])
_CHUNK = 2500
"""Simulations at a time: few enough to stay in the processor's cache."""
_APRIL, _MAY, _MID_JULY = 5 / 12, 6 / 12, 8.5 / 12


@dataclass(frozen=True, eq=False)
class Trajectories:
    """In kt, with a row for each year from 2019 and a column for each simulation.

    Biomass is that of November; the rest belong to the season that ends then, and are zero for 2019.
    """

    rule: HarvestRule | None
    parameters: dict[str, Array]
    spawners: Array
    biomass: Array
    survey: Array
    initial_tac: Array
    final_tac: Array
    catch: Array
    predation_loss: Array

    @property
    def years(self) -> np.ndarray:
        return FIRST_YEAR - 2 + np.arange(len(self.spawners))


class _Fishery:
    """One season's pulses: age 1, early recruits, the recruit survey with the TAC's revision, and the rest."""

    def __init__(
        self, assumed: Assumptions, rule: HarvestRule, biomass: Array, initial: InitialTac, seen: Array
    ) -> None:
        self.assumed, self.rule, self.biomass, self.initial, self.seen = assumed, rule, biomass, initial, seen
        self.fixed_final: float | None = None
        self.final = initial.tac
        self.numbers: list[Array] = []

    def _catch(self, available: Array, age: int, tonnage: Array) -> Array:
        weight = (_STOCK.catch_weight_age0, _STOCK.catch_weight_age1)[age]
        catch = np.zeros_like(available)
        catch[age] = np.minimum(tonnage / weight, self.assumed.most_caught * available[age])
        self.numbers.append(catch[age])
        return catch

    def take(self, pulse: int, available: Array) -> Array:
        assumed, initial = self.assumed, self.initial
        if pulse < 2:
            return self._catch(available, 1 - pulse, (assumed.adult_share, assumed.early_share)[pulse] * initial.tac)
        if pulse == 3:
            return self._catch(available, 0, np.maximum(self.final - self.landed, 0))
        if self.fixed_final is None:
            season = Season(assumed.survey_start, recruit_catch=self.numbers[1], adult_catch=self.numbers[0])
            self.final = final_tac(self.rule, self.biomass, self.seen * available[0], initial, season).tac
        else:
            self.final = np.full_like(self.final, self.fixed_final)
        return np.zeros_like(available)

    @property
    def landed(self) -> Array:
        return self.numbers[0] * _STOCK.catch_weight_age1 + sum(self.numbers[1:]) * _STOCK.catch_weight_age0


def _season(
    year: int, rule: HarvestRule | None, assumed: Assumptions, survey: Array, previous_tac: Array, seen: Array
) -> _Fishery | None:
    """2020 was fished before any of these rules applied, so even the no-catch case has its catch."""
    if year < FIRST_YEAR:
        initial = initial_tac(_STOCK, survey, _STOCK.maximum_tac)
        fishery = _Fishery(
            assumed, _STOCK, survey, initial._replace(tac=np.minimum(initial.tac, assumed.tac_2020)), seen
        )
        fishery.fixed_final = assumed.tac_2020
        return fishery
    if rule is None:
        return None
    initial = initial_tac(rule, survey, previous_tac)
    if year == FIRST_YEAR:
        initial = initial._replace(tac=np.full_like(survey, min(assumed.initial_tac_2021, rule.maximum_tac)))
    return _Fishery(assumed, rule, survey, initial, seen)


def _project(setup: Setup, futures: Futures, rule: HarvestRule | None, out: Array, predation: bool) -> None:
    assumed, model, given = setup.assumptions, setup.model, futures.parameters
    spawners, biomass, survey, initial, final, catch, loss = out
    weight = np.array([0, _STOCK.weight_age1, _STOCK.weight_age2, assumed.weight_age3, assumed.weight_age4])
    spawning_weight = weight * [0, assumed.maturity_age1, assumed.maturity_age2, 1, 1]
    weights = weight[:, None], np.append(weight[1:], weight[-1])[:, None]
    pulses = (_APRIL, _MAY, _MAY + assumed.survey_start / 12, _MID_JULY)

    typical = np.array([given["juvenile_mortality"], given["adult_mortality"]])[_AGE_GROUP]
    # One column of M serves all simulations where they agree, which spares most of the exponentials.
    constant = len(futures.mortality) == 1 and not np.ptp(typical, axis=1).any()
    structure = unfished_numbers(typical, plus_group=model.plus_group)
    per_recruit, capacity = spawning_weight @ structure, given["carrying_capacity"]
    shape = given["hinge_share" if model.curve == Curve.HOCKEY_STICK else "steepness"]
    numbers = structure * given["spawners_2019"] / per_recruit

    for row in range(len(spawners)):
        if row:
            mortality = typical[:, :1] if constant else futures.mortality[row % len(futures.mortality)][_AGE_GROUP]
            fishery = _season(
                FIRST_YEAR - 2 + row, rule, assumed, survey[row - 1], final[row - 1], futures.recruit_survey[row]
            )
            times = pulses if fishery else ()
            year = cohort.step(
                numbers, mortality, times, fishery.take if fishery else lambda _, available: 0 * available
            )
            if fishery:
                initial[row], final[row], catch[row] = fishery.initial.tac, fishery.final, fishery.landed
            if predation:
                lost = cohort.loss_biomass(numbers, mortality, times, year.catches, *weights, cohort.Weighting.MID_YEAR)
                loss[row] = lost.sum(axis=0)
            numbers = age_on(year.survivors, 0, plus_group=model.plus_group)
        spawners[row], biomass[row] = spawning_weight @ numbers, weight @ numbers
        survey[row] = biomass[row] * futures.november_survey[row] if row else assumed.survey_2019
        expected = capacity / per_recruit * relative_recruitment(model.curve, spawners[row] / capacity, shape)
        numbers[0] = expected * futures.recruitment[row]


def simulate(
    setup: Setup,
    futures: Futures,
    rule: HarvestRule | None,
    *,
    predation: bool = True,
    progress: Progress = no_progress,
) -> Trajectories:
    """A rule of None is no catch from 2021. Searches that need only risk and catch turn `predation` off."""
    out = np.zeros((7, *futures.recruitment.shape))
    for start in range(0, setup.simulations, _CHUNK):
        if start:
            progress(start / setup.simulations)
        chosen = slice(start, start + _CHUNK)
        _project(setup, futures.part(chosen), rule, out[..., chosen], predation)
    return Trajectories(rule, futures.parameters, *out)
