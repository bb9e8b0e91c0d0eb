"""Carries an age-structured stock through its years of catch.

The last axis of every array is a batch of parameter sets, so that one pass gives a whole Jacobian or a whole
ensemble of a sampler. An axis of length 1 is shared by the batch.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from .. import cohort
from ..arrays import Array
from ..recruitment import age_on

MOST_FISHED = 0.95
_EASE_FROM = 0.85


@dataclass(frozen=True, eq=False)
class Fishery:
    pulses: Sequence[float]
    selectivity: Array
    """By pulse, fleet, age and batch. No age is fished by two fleets."""
    yield_per_fish: Array
    """By year, pulse, fleet, age and batch: selectivity times weight, or selectivity alone for a catch in numbers."""
    catch: Array
    """By year, pulse and fleet."""


@dataclass(frozen=True, eq=False)
class History:
    numbers: Array
    """By November, age and batch; the first November is the one before the first year."""
    mortality: Array
    """By year, age and batch."""
    pulses: Sequence[float]
    available: Array
    """By year, pulse, age and batch: the numbers just before each pulse."""
    catches: Array
    wanted: Array
    """By year, pulse, fleet and batch: the fished proportion that would take the whole catch."""

    def loss(self, weights: Array, weighting: cohort.Weighting) -> Array:
        """Loss to predation in kt, by year and batch, from weights by November, age and batch."""
        older = np.minimum(np.arange(weights.shape[1]) + 1, weights.shape[1] - 1)
        catches = list(np.moveaxis(self.catches, 1, 0))
        grown = weights[:-1], weights[1:, older]
        return cohort.loss_biomass(self.numbers[:-1], self.mortality, self.pulses, catches, *grown, weighting).sum(
            axis=1
        )

    @property
    def overfishing(self) -> Array:
        """By year, pulse, fleet and batch: how far the catch asks for more than can be taken, on the log scale."""
        return np.log(np.maximum(self.wanted, _EASE_FROM) / _EASE_FROM)


def _held_below_limit(wanted: Array) -> Array:
    """Unchanged up to 0.85, then eased towards 0.95, so that numbers stay positive and the objective smooth."""
    if wanted.max() <= _EASE_FROM:
        return wanted
    room = MOST_FISHED - _EASE_FROM
    return np.minimum(wanted, _EASE_FROM) + room * np.tanh(np.maximum(wanted - _EASE_FROM, 0) / room)


def project(first: Array, recruits: Array, mortality: Array, fishery: Fishery, *, plus_group: bool = True) -> History:
    """From the first November's numbers at age, and the recruits of each November after it."""
    years, fleets = len(fishery.catch), fishery.catch.shape[2]
    numbers = np.empty((years + 1, *first.shape))
    available, catches = np.empty((2, years, len(fishery.pulses), *first.shape))
    wanted = np.empty((years, len(fishery.pulses), fleets, first.shape[-1]))

    def take(year: int, pulse: int, alive: Array) -> Array:
        fishable = np.einsum("fab,ab->fb", fishery.yield_per_fish[year, pulse], alive)
        wanted[year, pulse] = share = fishery.catch[year, pulse, :, None] / np.maximum(fishable, 1e-200)
        return alive * np.einsum("fab,fb->ab", fishery.selectivity[pulse], _held_below_limit(share))

    numbers[0] = first
    for year in range(years):
        survivors, catches[year], available[year] = cohort.step(
            numbers[year], mortality[year], fishery.pulses, partial(take, year)
        )
        numbers[year + 1] = age_on(survivors, recruits[year], plus_group=plus_group)
    return History(numbers, mortality, fishery.pulses, available, catches, wanted)


def recruits_at_survey(history: History, start_months: Array, catch_before: Array) -> Array:
    """Age 0 on 1 May, carried to the survey with the catch in between taken half way (A.16). By year and batch."""
    mortality = history.mortality[:, 0]
    pulse = max((index for index, time in enumerate(history.pulses) if time < 0.5), default=None)
    if pulse is None:
        on_first_of_may = history.numbers[:-1, 0] * np.exp(-mortality / 2)
    else:
        left = history.available[:, pulse, 0] - history.catches[:, pulse, 0]
        on_first_of_may = left * np.exp(-mortality * (0.5 - history.pulses[pulse]))
    half_way = np.exp(-mortality * start_months[:, None] / 24)
    alive = on_first_of_may * half_way
    return alive * (1 - _held_below_limit(catch_before[:, None] / alive)) * half_way
