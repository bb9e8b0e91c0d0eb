"""The random part of a simulation. It is drawn once, and every rule that is compared meets the same futures."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array
from ..errors import check_range
from ..normal import Z_95, autocorrelated
from .assumptions import Assumptions
from .operating_models import OperatingModel, Spread, operating_model

FIRST_YEAR = 2021
YEARS = 20
MAX_SIMULATIONS = 200_000

QUANTITIES = (
    "carrying_capacity",
    "steepness",
    "november_bias",
    "recruit_bias",
    "spawners_2019",
    "risk_threshold",
    "recruitment_sd",
    "recruit_variance",
    "mortality_correlation",
    "hinge_share",
    "november_variance",
    "juvenile_mortality",
    "adult_mortality",
    "juvenile_mortality_sd",
    "adult_mortality_sd",
)
_LOWER_LIMITS = {"steepness": 0.2, "hinge_share": 0.0, "mortality_correlation": 0.0}
"""These lie between their limit and 1, so they are drawn on the odds."""


@dataclass(frozen=True, eq=False)
class Setup:
    """All that a simulation depends on but the rule."""

    model: OperatingModel = field(default_factory=operating_model)
    assumptions: Assumptions = field(default_factory=Assumptions)
    simulations: int = 1000
    seed: int = 1

    def __post_init__(self) -> None:
        check_range("The number of simulations", self.simulations, 1, MAX_SIMULATIONS)
        check_range("The seed", self.seed, 0, 2**32 - 1)


@dataclass(frozen=True, eq=False)
class Futures:
    """Simulations run along the last axis. Yearly arrays have a row for each November from 2019 to 2040."""

    parameters: dict[str, Array]
    recruitment: Array
    """The factor on the curve's recruits."""
    november_survey: Array
    """The survey over the true biomass."""
    recruit_survey: Array
    mortality: Array
    """Juvenile and adult M, by year; a single row if M does not vary."""

    def part(self, chosen: slice) -> "Futures":
        arrays = (self.recruitment, self.november_survey, self.recruit_survey, self.mortality)
        return Futures(
            {name: value[chosen] for name, value in self.parameters.items()}, *(a[..., chosen] for a in arrays)
        )


def _two_piece(name: str, spread: Spread, scores: Array) -> Array:
    """Lognormal on each side of the median, through both ends of the interval."""
    if spread.low == spread.high:
        return np.full(len(scores), float(spread.median))
    points, limit = np.array(spread, dtype=float), _LOWER_LIMITS.get(name)
    median, low, high = np.log(points if limit is None else (points - limit) / (1 - points))
    values = np.exp(median + scores * np.where(scores < 0, median - low, high - median) / Z_95)
    return values if limit is None else (limit + values) / (1 + values)


def _parameters(setup: Setup, generator: np.random.Generator) -> dict[str, Array]:
    assumed, model = setup.assumptions, setup.model
    scores = dict(zip(QUANTITIES, generator.standard_normal((len(QUANTITIES), setup.simulations)), strict=True))
    for name, leader, correlation in (
        ("steepness", "carrying_capacity", assumed.steepness_with_capacity),
        ("recruit_bias", "november_bias", assumed.bias_with_bias),
        ("spawners_2019", "november_bias", assumed.bias_with_start),
        ("risk_threshold", "november_bias", assumed.bias_with_threshold),
    ):
        scores[name] = correlation * scores[leader] + np.sqrt(1 - correlation**2) * scores[name]
    parameters = {
        name: _two_piece(name, model.spreads[name], scores[name]) for name in QUANTITIES if name in model.spreads
    }
    if model.draws is not None:
        # Each draw is used as equally often as can be. Its own generator leaves the yearly errors as they were.
        rows = np.resize(np.random.default_rng([setup.seed, 1]).permutation(len(model.draws)), setup.simulations)
        parameters |= {str(name): column.to_numpy(dtype=float)[rows] for name, column in model.draws.items()}
    return parameters


def draw(setup: Setup, years: int = YEARS) -> Futures:
    generator, assumed = np.random.default_rng(setup.seed), setup.assumptions
    given = _parameters(setup, generator)
    recruitment, november, recruit = generator.standard_normal((3, years + 2, setup.simulations))
    sd = given["recruitment_sd"]
    november_sd = np.sqrt(assumed.november_cv**2 + assumed.acoustic_sd**2 + given["november_variance"])
    recruit_sd = np.sqrt(assumed.recruit_cv**2 + assumed.acoustic_sd**2 + given["recruit_variance"])
    mortality = np.array([[given["juvenile_mortality"], given["adult_mortality"]]])
    mortality_sd = np.array([given["juvenile_mortality_sd"], given["adult_mortality_sd"]])
    if mortality_sd.any():
        scores = generator.standard_normal((years + 2, 2, setup.simulations))
        mortality = mortality * np.exp(mortality_sd * autocorrelated(scores, given["mortality_correlation"]))
    return Futures(
        given,
        np.exp(sd * autocorrelated(recruitment, assumed.serial_correlation) - sd**2 / 2),
        given["november_bias"] * np.exp(november_sd * november),
        given["recruit_bias"] * np.exp(recruit_sd * recruit),
        mortality,
    )
