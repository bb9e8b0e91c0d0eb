"""The likelihood and its maximiser, for many data sets at once.

A bootstrap, a profile and a leave-one-out pass are each one batch here; a general optimiser called once for each
would take seconds. A row of parameters is (first biomass, RY) in units of `scale`, then ln q for each survey
that has a prior.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .stock import Stock

MINIMUM_POINTS = 3
_VARIANCE_FLOOR = 1e-18
_WALL = 1e9
"""The curvature of the penalty that keeps biomass above zero in years with no survey."""
_MAX_STEPS = 200


class Solution(NamedTuple):
    parameters: Array
    additional: Array
    """The additional variance of each variance group."""
    objective: Array
    converged: np.ndarray


def _variance_groups(stock: Stock, equal_weights: bool) -> tuple[Array, Array]:
    """Each point's squared CV, and its membership of the groups that share an additional variance."""
    squares, groups = [], []
    for index, survey in enumerate(stock.surveys):
        seen = ~np.isnan(survey.values)
        cv = np.zeros(seen.sum()) if equal_weights or survey.cv is None else survey.cv[seen]
        if not equal_weights and survey.cv is not None and not (cv > 0).all():
            year = stock.years[seen][np.argmin(cv > 0)]
            raise InputError(f"{survey.name} has no CV above zero for {year}. Give one, or use equal weights.")
        if not equal_weights and survey.cv is None and len(stock.surveys) > 1 and 0 < len(cv) <= MINIMUM_POINTS:
            raise InputError(
                f"{survey.name} has no CVs and only {len(cv)} values, too few to estimate its own variance. "
                "Use equal weights, or leave it out."
            )
        squares.append(cv**2)
        groups.append(np.full(len(cv), 0 if equal_weights else index))
    group = np.concatenate(groups)
    return np.concatenate(squares), (group[:, None] == np.unique(group)).astype(float)


class Likelihood:
    def __init__(self, stock: Stock, equal_weights: bool) -> None:
        values = np.array([survey.values for survey in stock.surveys]).reshape(len(stock.surveys), len(stock.catch))
        self.survey, self.step = np.nonzero(~np.isnan(values))
        if (years := len(set(self.step.tolist()))) < MINIMUM_POINTS:
            raise InputError(
                f"Too few surveys: the fit needs survey values in {MINIMUM_POINTS} years, and has {years}."
            )
        self.cv_squared, self.groups = _variance_groups(stock, equal_weights)
        implied = values[self.survey, self.step] / np.array([survey.q for survey in stock.surveys])[self.survey]
        self.scale = float(np.exp(np.log(implied).mean()))
        self.observed = np.log(implied / self.scale)
        self.removed = np.concatenate([[0.0], np.cumsum(stock.catch[:-1])]) / self.scale
        self.design = np.column_stack([np.ones(len(self.removed)), np.arange(len(self.removed))])
        self.with_prior = [index for index, survey in enumerate(stock.surveys) if survey.q_sd > 0]
        self.prior_precision = np.array([stock.surveys[index].q_sd ** -2 for index in self.with_prior])
        self.q_design = (self.survey[:, None] == np.array(self.with_prior, dtype=int)).astype(float)
        self.lowest = 1e-4 * float(implied.min()) / self.scale
        self._year_products = self.design[:, :, None] * self.design[:, None, :]

    def biomass(self, parameters: Array) -> Array:
        return parameters[..., :2] @ self.design.T - self.removed

    def residuals(self, parameters: Array, observed: Array) -> Array:
        surveyed = np.maximum(self.biomass(parameters)[..., self.step], 1e-300)
        return observed - np.log(surveyed) - parameters[..., 2:] @ self.q_design.T

    def variance(self, additional: Array) -> Array:
        return np.maximum(self.cv_squared + additional @ self.groups.T, _VARIANCE_FLOOR)

    def _misfit(self, parameters: Array, observed: Array, weights: Array, prior_means: Array) -> Array:
        """The objective but for its log-variance term."""
        biomass = self.biomass(parameters)
        total = (weights * self.residuals(parameters, observed) ** 2).sum(-1)
        total += (parameters[:, 2:] - prior_means) ** 2 @ self.prior_precision
        total += _WALL * (np.minimum(biomass - self.lowest, 0) ** 2).sum(-1)
        return np.where(biomass[:, self.step].min(-1) > 0, total / 2, np.inf)

    def _slopes(self, parameters: Array) -> Array:
        """d(predicted log survey) / d(parameters), by batch, point and parameter."""
        slopes = np.empty((len(parameters), len(self.step), parameters.shape[1]))
        slopes[..., :2] = self.design[self.step] / self.biomass(parameters)[:, self.step, None]
        slopes[..., 2:] = self.q_design
        return slopes

    def _derivatives(
        self, parameters: Array, residuals: Array, weights: Array, prior_means: Array
    ) -> tuple[Array, Array, Array]:
        """The gradient, the expected Hessian and the observed one, at fixed variances."""
        slopes, pull = self._slopes(parameters), weights * residuals
        across = slopes.transpose(0, 2, 1)
        gradient = -(across @ pull[..., None])[..., 0]
        expected = (across * weights[:, None]) @ slopes
        gradient[:, 2:] += (parameters[:, 2:] - prior_means) * self.prior_precision
        expected[:, 2:, 2:] += np.diag(self.prior_precision)
        breach = np.minimum(self.biomass(parameters) - self.lowest, 0)
        if breach.any():
            gradient[:, :2] += _WALL * breach @ self.design
            expected[:, :2, :2] += _WALL * np.tensordot(breach < 0, self._year_products, 1)
        hessian = expected.copy()
        hessian[:, :2, :2] += (across[:, :2] * pull[:, None]) @ slopes[..., :2]
        return gradient, expected, hessian

    def _next_variance(self, residuals: Array, additional: Array, used: Array, *, newton: bool) -> Array:
        """A Fisher-scoring step, which with no CVs lands on the mean squared residual at once.

        Scoring can crawl or see-saw when the CVs differ widely; `newton` scales it by the observed curvature.
        """
        variance = self.variance(additional)
        weights = used / variance**2
        expected = np.maximum(weights @ self.groups, 1e-300)
        scored = (weights * (residuals**2 - self.cv_squared)) @ self.groups / expected
        if newton:
            curvature = (weights * (2 * residuals**2 / variance - 1)) @ self.groups / expected
            scored = additional + (scored - additional) / np.clip(curvature, 0.2, 20)
        return np.maximum(scored, 0)

    def _ladder(self, yields: Array) -> Array:
        """For each RY, parameters at a range of biomass levels that are all above zero."""
        levels = self.lowest * 10 + np.geomspace(0.01, 5, 12)
        first = (self.removed - yields[:, None] * self.design[:, 1]).max(axis=1)
        ladder = np.zeros((len(yields), len(levels), 2 + len(self.with_prior)))
        ladder[..., 0], ladder[..., 1] = first[:, None] + levels, yields[:, None]
        return ladder

    def starts(self, yields: Array) -> Array:
        """For each RY, the level that best fits the surveys."""
        ladder = self._ladder(yields)
        return ladder[np.arange(len(yields)), (self.residuals(ladder, self.observed) ** 2).sum(-1).argmin(axis=1)]

    def promising_starts(self) -> Array:
        """There can be several peaks: at different yields, and where one of several surveys has its way."""
        span = len(self.removed) - 1
        reach = 3 + 2 * np.ptp(self.removed - np.linspace(0, self.removed[-1], span + 1))
        ladder = self._ladder((self.removed[-1] + reach * np.linspace(-1, 1, 41)) / span)
        squares = self.residuals(ladder, self.observed) ** 2
        misfit, level = squares.sum(-1).min(axis=1), squares.sum(-1).argmin(axis=1)
        dips = np.flatnonzero((misfit <= np.append(misfit[1:], np.inf)) & (misfit <= np.append(np.inf, misfit[:-1])))
        best = dips[np.argsort(misfit[dips])[:3]]
        each_group = (squares @ self.groups).reshape(-1, self.groups.shape[1]).argmin(axis=0)
        return ladder.reshape(-1, ladder.shape[-1])[np.union1d(best * ladder.shape[1] + level[best], each_group)]

    def maximise(
        self,
        start: Array,
        *,
        observed: Array | None = None,
        used: Array | None = None,
        prior_means: Array | None = None,
        fixed_yield: bool = False,
    ) -> Solution:
        """Damped Newton steps in the parameters, alternating with scoring steps in the variances."""
        shape = len(start), len(self.step)
        observed = np.broadcast_to(self.observed if observed is None else observed, shape)
        used = np.ones(shape) if used is None else used
        prior_means = np.zeros_like(start[:, 2:]) if prior_means is None else prior_means
        free = np.array([index for index in range(start.shape[1]) if not (fixed_yield and index == 1)])
        parameters, additional = start.copy(), np.ones((len(start), self.groups.shape[1]))
        active, has_cvs = np.arange(len(start)), bool(self.cv_squared.any())
        for iteration in range(_MAX_STEPS):
            point, data, means, before = parameters[active], observed[active], prior_means[active], additional[active]
            residuals = self.residuals(point, data)
            after = self._next_variance(residuals, before, used[active], newton=iteration > 5 and has_cvs)
            additional[active] = after
            weights = used[active] / self.variance(after)
            gradient, expected, hessian = self._derivatives(point, residuals, weights, means)
            expected, hessian = expected[:, free[:, None], free], hessian[:, free[:, None], free]
            hessian = np.where(np.linalg.eigvalsh(hessian)[:, :1, None] > 0, hessian, expected)
            move = np.zeros_like(point)
            ridge = 1e-14 * expected * np.eye(len(free))
            move[:, free] = -np.linalg.solve(hessian + ridge, gradient[:, free, None])[..., 0]
            gain = -(move * gradient).sum(-1)
            parameters[active] = self._line_search(point, move, gain, data, weights, means)
            unmoved = np.abs(move).max(-1) < 1e-12
            settled = np.abs(self.variance(after) * weights - self.variance(before) * weights).max(-1) < 1e-5
            active = active[~(unmoved & (iteration > 0) | (gain < 1e-10) & settled)]
            if not active.size:
                break
        variance = self.variance(additional)
        objective = self._misfit(parameters, observed, used / variance, prior_means)
        converged = np.ones(len(start), dtype=bool)
        converged[active] = False
        return Solution(parameters, additional, objective + (used * np.log(variance)).sum(-1) / 2, converged)

    def _line_search(self, point: Array, move: Array, gain: Array, *data: Array) -> Array:
        allowed = self._misfit(point, *data) + 1e-11
        length, worse = np.ones(len(point)), np.arange(len(point))
        for _ in range(50):
            trial = self._misfit(point[worse] + length[worse, None] * move[worse], *(part[worse] for part in data))
            worse = worse[~(trial <= allowed[worse] - 1e-4 * length[worse] * gain[worse])]
            if not worse.size:
                break
            length[worse] /= 2
        length[worse] = 0
        return point + length[:, None] * move

    def hessian(self, parameters: Array, additional: Array) -> Array:
        """At one maximum, with each additional variance that is above zero profiled out."""
        residuals, variance = self.residuals(parameters, self.observed), self.variance(additional)
        batch = parameters[None]
        hessian = self._derivatives(batch, residuals[None], 1 / variance[None], np.zeros_like(batch[:, 2:]))[2][0]
        groups = self.groups[:, additional > 100 * _VARIANCE_FLOOR]
        cross = self._slopes(batch)[0].T * (residuals / variance**2) @ groups
        own = (residuals**2 / variance**3 - 0.5 / variance**2) @ groups
        return hessian - (cross / own) @ cross.T
