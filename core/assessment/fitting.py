"""Finds the joint posterior mode, with intervals from the curvature there."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from ..arrays import Array
from ..cohort import Weighting
from ..memo import Progress, no_progress
from ..normal import Z_95
from .model import Evaluation, Model

_DIFFERENCE = 1e-6
"""In units of each unknown's typical step."""
_SHARES = {"steepness": (0.2, 1.0), "hinge_share": (0.0, 1.0), "bias_ratio": (0.0, 1.0)}
_OFFSET = 1e5
_MAX_EVALUATIONS = 150
_GAIN_TOLERANCE = 1e-3
"""A fit has converged when a further Newton step could lower the objective by no more than this."""


class Interval(NamedTuple):
    """The mode and a 95% interval: symmetric on the log scale or, for a share, on its own and cut off at its limits."""

    value: Array
    log_sd: Array
    limits: tuple[float, float] | None = None

    def _end(self, side: int) -> Array:
        reach = side * Z_95 * np.minimum(self.log_sd, 10)
        return self.value * np.exp(reach) if self.limits is None else np.clip(self.value * (1 + reach), *self.limits)

    @property
    def low(self) -> Array:
        return self._end(-1)

    @property
    def high(self) -> Array:
        return self._end(1)


class _Problem:
    """The objective in the form that SciPy's bounded least squares takes.

    The normal terms give the residuals. Their log-sd parts are no sum of squares, so one more residual carries them,
    offset to stay positive; rows of zero residual add their expected curvature. Value and gradient are exact.
    """

    def __init__(self, model: Model, progress: Progress) -> None:
        self.model, self.progress, self.calls = model, progress, 0
        self.low, self.high, self.step = (model.vector(part) for part in ("low", "high", "step"))

    def around(self, point: Array) -> tuple[Evaluation, Array]:
        """The model at `point` and at a small move in each unknown, with the moves."""
        moves = _DIFFERENCE * np.where(point + _DIFFERENCE * self.step < self.high, self.step, -self.step)
        return self.model.evaluate(np.column_stack([point, point[:, None] + np.diag(moves)])), moves

    @staticmethod
    def _parts(evaluation: Evaluation) -> tuple[Array, Array, Array]:
        terms = evaluation.terms.values()
        residuals = np.concatenate([np.sqrt(term.weight) * term.residuals for term in terms])
        log_sds = np.concatenate([np.sqrt(term.weight) * term.log_sd for term in terms])
        return residuals, log_sds, np.sum([term.weight * term.log_sd.sum(axis=0) for term in terms], axis=0)

    def residuals(self, point: Array) -> Array:
        residuals, _, rest = self._parts(self.model.evaluate(point[:, None]))
        return np.concatenate([residuals[:, 0], np.sqrt(2 * (rest + _OFFSET)), np.zeros(len(point))])

    def jacobian(self, point: Array) -> Array:
        self.calls += 1
        self.progress(1 - 0.93**self.calls)
        evaluation, moves = self.around(point)
        parts = self._parts(evaluation)
        residuals, log_sds, rest = ((part[..., 1:] - part[..., :1]) / moves for part in parts)
        sizes, directions = np.linalg.eigh(log_sds.T @ log_sds)
        curvature = np.sqrt(np.maximum(sizes, 0))[:, None] * directions.T
        return np.vstack([residuals, rest / np.sqrt(2 * (parts[2][0] + _OFFSET)), curvature])

    def descend(self, start: Array) -> tuple[Array, float]:
        inside = np.clip(start, self.low + 1e-3 * self.step, self.high - 1e-3 * self.step)
        limits = {"ftol": 1e-12, "xtol": 1e-9, "gtol": 1e-5, "max_nfev": _MAX_EVALUATIONS}
        found = least_squares(self.residuals, inside, self.jacobian, (self.low, self.high), x_scale=self.step, **limits)
        return found.x, float(found.cost)


@dataclass(frozen=True, eq=False)
class Assessment:
    model: Model
    parameters: Array
    covariance: Array
    converged: bool
    on_bounds: list[str]
    intervals: dict[str, Interval]

    @cached_property
    def state(self) -> Evaluation:
        return self.model.evaluate(self.parameters[:, None])

    @property
    def years(self) -> np.ndarray:
        return self.model.series.years

    @property
    def objective(self) -> float:
        return float(self.state.objective[0])

    def value(self, name: str) -> float:
        return float(self.intervals[name].value)

    @property
    def serial_correlation(self) -> float:
        """Of the standardised recruitment residuals, as the annex defines it."""
        scores = self.state.terms["recruitment_prior"].residuals[:, 0]
        return float(scores[:-1] @ scores[1:] / max(np.linalg.norm(scores[:-1]) * np.linalg.norm(scores[1:]), 1e-300))

    def loss(self, weighting: Weighting | None = None) -> Interval:
        return self.intervals[f"loss {weighting or self.model.paper_weighting}"]

    def warnings(self) -> list[str]:
        found = [] if self.converged else ["The fit did not converge, so its numbers should not be used."]
        if self.on_bounds:
            found.append(
                f"The fit ends on a bound for: {'; '.join(self.on_bounds)}. The data do not determine that, and "
                "its interval is rough."
            )
        if (short := self.years[self.state.history.overfishing[..., 0].any(axis=(1, 2))]).size:
            found.append(f"The fitted stock can barely supply the catch of {', '.join(map(str, short[:8]))}.")
        return found


def _bound_labels(model: Model, at_low: np.ndarray, at_high: np.ndarray) -> list[str]:
    return [
        f"{unknown.label} ({side})"
        for unknown in model.unknowns()
        for side, held in (("lower", at_low), ("upper", at_high))
        if np.any(held[model.slots[unknown.name]])
    ]


def _summarised(problem: _Problem, point: Array) -> Assessment:
    jacobian = problem.jacobian(point)
    gradient, information = jacobian.T @ problem.residuals(point), jacobian.T @ jacobian
    # A flat prior between bounds is still a limit on what the data leave open.
    information += np.diag(12 / (problem.high - problem.low) ** 2)
    near = 0.01 * problem.step
    at_low, at_high = point < problem.low + near, point > problem.high - near
    free = ~((at_low & (gradient > 0)) | (at_high & (gradient < 0)))
    gain = gradient[free] @ np.linalg.solve(information[np.ix_(free, free)], gradient[free]) / 2
    covariance = np.linalg.inv(information)
    evaluation, moves = problem.around(point)
    intervals = {}
    for name, values in evaluation.with_losses().items():
        slopes = (values[..., 1:] - values[..., :1]) / moves / np.maximum(np.abs(values[..., :1]), 1e-12)
        log_sd = np.sqrt(np.maximum(((slopes @ covariance) * slopes).sum(-1), 0))
        intervals[name] = Interval(values[..., 0], log_sd, _SHARES.get(name))
    converged = bool(gain < _GAIN_TOLERANCE)
    return Assessment(
        problem.model, point, covariance, converged, _bound_labels(problem.model, at_low, at_high), intervals
    )


def find_mode(model: Model, *, jitter_seed: int | None = None, progress: Progress = no_progress) -> Assessment:
    """With `jitter_seed`, from a start moved at random by about one typical step in every unknown."""
    problem, start = _Problem(model, progress), model.vector("start")
    if jitter_seed is not None:
        start += problem.step * np.random.default_rng(jitter_seed).standard_normal(len(start))
    found = [problem.descend(start)]
    for changes in model.other_starts():
        start = found[0][0].copy()
        for name, value in changes.items():
            start[model.slots[name]] = value
        found.append(problem.descend(start))
    return _summarised(problem, min(found, key=lambda result: result[1])[0])
