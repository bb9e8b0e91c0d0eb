"""A fitted replacement-yield model: estimates, standard errors and projections."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError, check_range
from ..memo import memoised
from .likelihood import Likelihood
from .stock import Stock


class Estimate(NamedTuple):
    value: float
    se: float


class Trajectory(NamedTuple):
    years: np.ndarray
    biomass: Array
    se: Array


@dataclass(frozen=True, eq=False)
class Fit:
    stock: Stock
    equal_weights: bool
    likelihood: Likelihood
    parameters: Array
    additional: Array
    objective: float
    covariance: Array

    def _estimate(self, value: float, gradient: Array) -> Estimate:
        """The delta method, from a gradient in (first biomass, RY)."""
        return Estimate(float(value), float(np.sqrt(max(gradient @ self.covariance[:2, :2] @ gradient, 0))))

    @property
    def replacement_yield(self) -> Estimate:
        scale = self.likelihood.scale
        return self._estimate(self.parameters[1] * scale, np.array([0, scale]))

    @property
    def initial_biomass(self) -> Estimate:
        return self.biomass_in(self.stock.first_year)

    def biomass_in(self, year: int) -> Estimate:
        path, step = self.trajectory(), year - self.stock.first_year
        return Estimate(float(path.biomass[step]), float(path.se[step]))

    def depletion_in(self, year: int) -> Estimate:
        """Biomass in `year` over that in the first year."""
        step, biomass = year - self.stock.first_year, self.likelihood.biomass(self.parameters)
        ratio = biomass[step] / biomass[0]
        return self._estimate(ratio, np.array([1 - ratio, step]) / biomass[0])

    def catchability(self, survey: int) -> Estimate:
        if survey not in self.likelihood.with_prior:
            return Estimate(self.stock.surveys[survey].q, 0.0)
        index = 2 + self.likelihood.with_prior.index(survey)
        q = self.stock.surveys[survey].q * float(np.exp(self.parameters[index]))
        return Estimate(q, q * float(np.sqrt(self.covariance[index, index])))

    def _path(self, catch: Array) -> Trajectory:
        steps = np.arange(len(catch) + 1)
        design = np.column_stack([np.ones(len(steps)), steps]) * self.likelihood.scale
        biomass = design @ self.parameters[:2] - np.concatenate([[0], np.cumsum(catch)])
        variance = ((design @ self.covariance[:2, :2]) * design).sum(axis=1)
        return Trajectory(self.stock.first_year + steps, biomass, np.sqrt(np.maximum(variance, 0)))

    def trajectory(self) -> Trajectory:
        return self._path(self.stock.catch[:-1])

    def projection(self, catch: float, years: int) -> Trajectory:
        """From the last year on. That year keeps its own catch if it has one; biomass may come out below zero."""
        check_range("The projected catch", catch, 0, 1e15)
        known = self.stock.catch[~np.isnan(self.stock.catch)]
        last = len(self.stock.catch) - 1
        path = self._path(np.concatenate([known, np.full(last + years - len(known), catch)]))
        return Trajectory(*(part[last:] for part in path))

    @property
    def residuals(self) -> Array:
        """Log residuals, in the order of `likelihood.survey` and `likelihood.step`."""
        return self.likelihood.residuals(self.parameters, self.likelihood.observed)

    @property
    def sd(self) -> Array:
        return np.sqrt(self.likelihood.variance(self.additional))

    @property
    def degrees_of_freedom(self) -> int:
        """Each q with a prior adds one parameter and one piece of information, so only two are lost."""
        return len(self.likelihood.step) - 2

    def doubts(self) -> list[str]:
        """Plain statements of what the data do not determine."""
        found, (value, se) = [], self.replacement_yield
        biomass = self.likelihood.biomass(self.parameters)
        if biomass.min() < 2 * self.likelihood.lowest:
            found.append(
                f"The data cannot determine this fit: it is held only by biomass reaching zero in "
                f"{self.stock.years[biomass.argmin()]}, so its standard errors mean nothing."
            )
        elif se > abs(value) / 2:
            found.append("The data cannot determine the replacement yield: its standard error is over half its size.")
        elif self.initial_biomass.se > self.initial_biomass.value:
            found.append("The data cannot determine the biomass level: its standard error exceeds the estimate.")
        if value < 0:
            found.append("The replacement yield is negative: the surveys fall faster than the catch can explain.")
        if self.degrees_of_freedom < 3:
            found.append(f"Only {len(self.residuals)} survey values: the standard errors are too small to rely on.")
        if (scatter := np.sqrt(np.mean(self.residuals**2))) > 1:
            found.append(
                f"The fit is poor: it typically misses a survey by a factor of {np.exp(scatter):.0f}. "
                "Check the catches, and each survey's catchability (q)."
            )
        return found


def fit(stock: Stock, *, equal_weights: bool = False) -> Fit:
    """Maximum likelihood. Surveys with CVs are weighted by CV² plus an additional variance, unless `equal_weights`."""
    likelihood = Likelihood(stock, equal_weights)
    solution = likelihood.maximise(likelihood.promising_starts())
    best = int(np.argmin(solution.objective))
    parameters, additional = solution.parameters[best], solution.additional[best]
    hessian = likelihood.hessian(parameters, additional)
    if not solution.converged[best] or not np.isfinite(hessian).all() or np.linalg.eigvalsh(hessian)[0] <= 0:
        raise InputError(
            "The fit did not converge: these catches and surveys do not determine a replacement yield. "
            "Check their units and each survey's catchability (q)."
        )
    objective = float(solution.objective[best])
    return Fit(stock, equal_weights, likelihood, parameters, additional, objective, np.linalg.inv(hessian))


kept_fit = memoised(32)(fit)
"""Gives the same object for the same data, so that its diagnostics can be cached too."""
