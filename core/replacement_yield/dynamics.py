"""Each model's biomass, and its derivatives, for rows of parameters.

Masses are in units of the likelihood's `scale`. Years are the last axis, and run to the year after the data.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .production import CURVES, DEPLETION_RANGE, R_RANGE, Model, Prior

R, YIELD, DEPLETION = 0, 1, 2
"""Places in a row of parameters."""
IMAGINARY_STEP = 1e-30
"""A function's imaginary part, this far off the real line, gives its slope with no rounding error."""
_MSY_RANGE = (1e-4, 50.0)
_NUDGE = 1e-7


class Derivatives(NamedTuple):
    biomass: Array
    slopes: Array
    """By row (or one for all), parameter and year."""
    bends: Array | None
    """Second derivatives, by row, two parameters and year; None where biomass is linear in the parameters."""


class _Bounded:
    lower: Array
    upper: Array

    def at_limits(self, parameters: Array) -> tuple[Array, Array]:
        """Whether each parameter is at the lower end of its range, and whether at the upper."""
        return parameters < self.lower + 1e-6, parameters > self.upper - 1e-6


class ConstantYield(_Bounded):
    """The parameters are the first biomass and the replacement yield."""

    priors: tuple[Prior | None, ...] = (None, None)
    lower, upper = np.full(2, -np.inf), np.full(2, np.inf)
    longest_move = np.inf

    def __init__(self, catch: Array) -> None:
        self.removed = np.concatenate([[0.0], np.cumsum(catch)])
        self._design = np.array([np.ones(len(self.removed)), np.arange(len(self.removed))])

    def biomass(self, parameters: Array) -> Array:
        return parameters[..., :2] @ self._design - self.removed

    def derivatives(self, parameters: Array) -> Derivatives:
        return Derivatives(self.biomass(parameters), self._design[None], None)

    def sustainable_yield(self, parameters: Array) -> Array:
        return parameters[..., YIELD]


class SurplusProduction(_Bounded):
    """The parameters are the logs of r, of MSY and, unless the stock starts at K, of the first biomass ÷ K.

    The data usually fix MSY far better than r or K, so it makes the better axis, and can be profiled.
    """

    longest_move = 1.0

    def __init__(self, catch: Array, model: Model) -> None:
        self.curve, self._size = CURVES[model.name], model.size
        # NumPy subtracts an array of no dimensions sooner than a plain number.
        self._catch = list(map(np.array, catch))
        self.priors = (model.r_prior, None, model.depletion_prior)[: model.size]
        self.lower, self.upper = np.log([R_RANGE, _MSY_RANGE, DEPLETION_RANGE][: model.size]).T
        axes = np.eye(model.size)
        self._stencil = _NUDGE * np.vstack([np.zeros(model.size), axes])[:, None] + 1j * IMAGINARY_STEP * axes

    def r_and_k(self, parameters: Array) -> tuple[Array, Array]:
        r = np.exp(parameters[..., R])
        return r, self.sustainable_yield(parameters) / (self.curve.msy_share * r)

    def biomass(self, parameters: Array) -> Array:
        """Negative or NaN once the stock has failed to supply a catch."""
        r, k = self.r_and_k(parameters.reshape(-1, parameters.shape[-1]))
        path = [k * np.exp(parameters[..., DEPLETION].ravel()) if self._size > DEPLETION else k]
        with np.errstate(all="ignore"):
            for catch in self._catch:
                path.append(self.curve.step(path[-1], r, k, catch))
        return np.array(path).T.reshape(*parameters.shape[:-1], -1)

    def derivatives(self, parameters: Array) -> Derivatives:
        paths = self.biomass(parameters[:, None, None, : self._size] + self._stencil)
        slopes = paths.imag / IMAGINARY_STEP
        bends = (slopes[:, 1:] - slopes[:, :1]) / _NUDGE
        return Derivatives(paths[:, 0, 0].real, slopes[:, 0], (bends + bends.swapaxes(1, 2)) / 2)

    def sustainable_yield(self, parameters: Array) -> Array:
        return np.exp(parameters[..., YIELD])
