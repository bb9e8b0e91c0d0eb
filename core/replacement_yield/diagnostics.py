"""Checks on a replacement-yield fit: profile, bootstrap, runs, retrospective and influence."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr, stdtrit

from ..arrays import Array
from ..errors import InputError, check_range
from .fit import Fit, fit

MAX_REFITS = 10_000
_BATCH_CELLS = 200_000


def t_multiplier(result: Fit) -> float:
    """Standard errors either side of an estimate that make a 95% interval."""
    return float(stdtrit(result.degrees_of_freedom, 0.975))


def deviance(result: Fit, yields: Array) -> Array:
    """Twice the drop in log likelihood at each fixed RY, with all else refitted."""
    likelihood = result.likelihood
    solution = likelihood.maximise(likelihood.starts(yields / likelihood.scale), fixed_yield=True)
    return np.maximum(2 * (solution.objective - result.objective), 0)


def deviance_limit(result: Fit) -> float:
    """The 95% cut-off, exact for a linear model with an estimated variance.

    Chi-squared's 3.84 is its limit for a long series, and covers too little with 10 to 20 surveys.
    """
    return len(result.residuals) * math.log1p(t_multiplier(result) ** 2 / result.degrees_of_freedom)


@lru_cache(maxsize=16)
def profile_interval(result: Fit, limit: float | None = None) -> tuple[float, float]:
    """The 95% interval for RY. An end that the profile never reaches is infinite."""
    limit = deviance_limit(result) if limit is None else limit
    centre, se = result.replacement_yield
    reach = max(se, 1e-9 * result.likelihood.scale)
    distances = np.tile(np.append(0, reach * np.geomspace(0.5, 1e5, 23)), (2, 1))
    sides, rows = np.array([[-1.0], [1.0]]), np.arange(2)
    bounded = np.ones(2, dtype=bool)
    for _ in range(3):
        drops = deviance(result, (centre + sides * distances).ravel()).reshape(distances.shape)
        bounded &= (drops > limit).any(axis=1)
        outside = np.maximum((drops > limit).argmax(axis=1), 1)
        inner, outer = distances[rows, outside - 1], distances[rows, outside]
        rise = np.maximum(drops[rows, outside] - drops[rows, outside - 1], 1e-300)
        crossing = inner + (outer - inner) * np.clip(limit - drops[rows, outside - 1], 0, rise) / rise
        distances = np.linspace(inner, outer, 10, axis=1)
    low, high = centre + sides[:, 0] * np.where(bounded, crossing, np.inf)
    return float(low), float(high)


def chance_of_decline(result: Fit, catches: Array) -> Array:
    """The confidence that RY is below each catch, from the profile, on the same footing as its interval."""
    freedom = result.degrees_of_freedom
    t = np.sqrt(freedom * np.expm1(np.minimum(deviance(result, catches) / len(result.residuals), 100)))
    return stdtr(freedom, np.sign(catches - result.replacement_yield.value) * t)


class Bootstrap(NamedTuple):
    yields: Array
    initial_biomass: Array
    final_biomass: Array
    failures: int
    seed: int

    @property
    def interval(self) -> Array:
        """The middle 95% of the yields."""
        return np.quantile(self.yields, [0.025, 0.975])


def bootstrap(result: Fit, refits: int = 1000, seed: int = 1) -> Bootstrap:
    """Refits to surveys simulated about the fit; a prior on q has its centre redrawn too."""
    check_range("The number of bootstrap refits", refits, 10, MAX_REFITS)
    likelihood, generator, points = result.likelihood, np.random.default_rng(seed), len(result.residuals)
    # A maximum-likelihood variance is too small by the degrees of freedom that the fit used.
    sd = np.sqrt(likelihood.variance(result.additional * points / result.degrees_of_freedom))
    batch, found = max(1, _BATCH_CELLS // max(points, len(likelihood.removed))), []
    for done in range(0, refits, batch):
        size = min(batch, refits - done)
        observed = likelihood.observed - result.residuals + sd * generator.standard_normal((size, points))
        prior_noise = generator.standard_normal((size, len(likelihood.with_prior))) / np.sqrt(
            likelihood.prior_precision
        )
        start = np.tile(result.parameters, (size, 1))
        solution = likelihood.maximise(start, observed=observed, prior_means=result.parameters[2:] + prior_noise)
        found.append(solution.parameters[solution.converged])
    parameters = np.concatenate(found)
    if len(parameters) < refits / 2:
        raise InputError("Most bootstrap refits did not converge: the data cannot determine this fit.")
    biomass = likelihood.biomass(parameters) * likelihood.scale
    return Bootstrap(parameters[:, 1] * likelihood.scale, biomass[:, 0], biomass[:, -1], refits - len(parameters), seed)


class Runs(NamedTuple):
    runs: int
    expected: float
    p_value: float
    """The exact chance of so few runs; NaN if all residuals have one sign."""


def runs_test(residuals: Array) -> Runs:
    """Wald and Wolfowitz's test, one-sided: too few runs mean a trend that the model misses."""
    signs = residuals[residuals != 0] > 0
    above, below = int(signs.sum()), int((~signs).sum())
    runs = min(len(signs), 1) + int((signs[1:] != signs[:-1]).sum())
    if not above or not below:
        return Runs(runs, runs, math.nan)

    def orderings(count: int) -> int:
        more, fewer = (count + 1) // 2 - 1, count // 2 - 1
        return sum(math.comb(a - 1, more) * math.comb(b - 1, fewer) for a, b in ((above, below), (below, above)))

    p_value = sum(map(orderings, range(2, runs + 1))) / math.comb(above + below, above)
    return Runs(runs, 1 + 2 * above * below / (above + below), p_value)


class Retrospective(NamedTuple):
    peels: list[Fit]
    failed_years: list[int]
    biomass_rho: float
    yield_rho: float


def retrospective(result: Fit, peels: int = 5) -> Retrospective:
    """Refits with the last 1 to `peels` calendar years removed, and Mohn's rho for final biomass and RY."""
    stock, fits, failed = result.stock, [], []
    for last in stock.years[-2::-1][:peels].tolist():
        try:
            fits.append(fit(stock.between(stock.first_year, last), equal_weights=result.equal_weights))
        except InputError:
            failed.append(last)
    if not fits:
        raise InputError("Too few surveys for a retrospective: no shorter series can be fitted.")
    ends = [int(peel.stock.years[-1]) for peel in fits]
    biomass = [peel.biomass_in(end).value / result.biomass_in(end).value for peel, end in zip(fits, ends, strict=True)]
    full_yield = result.replacement_yield.value or math.nan
    yields = [peel.replacement_yield.value / full_yield for peel in fits]
    return Retrospective(fits, failed, float(np.mean(biomass)) - 1, float(np.mean(yields)) - 1)


def influence(result: Fit) -> Array:
    """RY with each survey value left out in turn; NaN where that refit does not converge."""
    points = len(result.residuals)
    if len(set(result.likelihood.step.tolist())) < 4:
        raise InputError("Too few surveys to leave one out: that needs survey values in 4 years.")
    solution = result.likelihood.maximise(np.tile(result.parameters, (points, 1)), used=1 - np.eye(points))
    return np.where(solution.converged, solution.parameters[:, 1] * result.likelihood.scale, np.nan)
