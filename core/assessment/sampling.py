"""Posterior samples from emcee's ensemble sampler, whose walkers are one batch of the engine."""

from dataclasses import dataclass

import emcee
import numpy as np
import pandas as pd
from scipy.special import expit, log_expit, logit

from ..arrays import Array
from ..errors import InputError, check_range
from ..evaluation.futures import FIRST_YEAR
from ..memo import Progress, no_progress
from .anchovy import AnchovyModel
from .anchovy_settings import AnchovySettings
from .fits import assess
from .fitting import Assessment
from .series import Series

USUAL_STEPS, MAX_STEPS = 8000, 50_000
HIGHEST_RHAT, FEWEST_EFFECTIVE = 1.1, 400
_KEPT_STEPS = 500
_DRAWS = 2000
_RISK_YEAR = 1996


@dataclass(frozen=True, eq=False)
class Posterior:
    draws: dict[str, Array]
    """The model's outputs, with draws along the last axis."""
    diagnostics: pd.DataFrame
    """For each unknown, its worst split R-hat, autocorrelation time in steps, and effective sample size."""
    steps: int
    seed: int
    walkers: int
    acceptance: float

    @property
    def converged(self) -> bool:
        return bool(
            self.diagnostics["rhat"].max() < HIGHEST_RHAT and self.diagnostics["effective"].min() > FEWEST_EFFECTIVE
        )


def split_rhat(chain: Array) -> Array:
    """By parameter, from a chain by step, walker and parameter; each walker's two halves count as two chains."""
    half = len(chain) // 2
    halves = np.concatenate([chain[:half], chain[half : 2 * half]], axis=1)
    within, between = halves.var(axis=0, ddof=1).mean(axis=0), halves.mean(axis=0).var(axis=0, ddof=1)
    return np.sqrt((half - 1) / half + between / np.maximum(within, 1e-300))


def _diagnostics(fit: Assessment, chain: Array, thin: int) -> pd.DataFrame:
    rhat, times = split_rhat(chain), np.maximum(emcee.autocorr.integrated_time(chain, tol=0), 1)
    rows = [
        (unknown.label, np.max(rhat[slot]), thin * np.max(times[slot]), chain[..., 0].size / np.max(times[slot]))
        for unknown, slot in zip(fit.model.unknowns(), fit.model.slots.values(), strict=True)
    ]
    return pd.DataFrame(rows, columns=["unknown", "rhat", "autocorrelation", "effective"])


def sample(
    series: Series, settings: AnchovySettings, steps: int, seed: int, *, progress: Progress = no_progress
) -> Posterior:
    """The first quarter of the steps is discarded."""
    check_range("The number of steps", steps, 100, MAX_STEPS)
    fit = assess(series, settings)
    if not fit.converged:
        raise InputError("The fit did not converge, so there is no mode to start sampling from.")
    model, generator = fit.model, np.random.default_rng(seed)
    low, high, step = (model.vector(part) for part in ("low", "high", "step"))

    # Walkers move on the logit of each parameter's place between its bounds, so that none is lost to a bound.
    def bounded(points: Array) -> Array:
        return (low + (high - low) * expit(points)).T

    def log_posterior(points: Array) -> Array:
        with np.errstate(all="ignore"):
            density = (log_expit(points) + log_expit(-points)).sum(axis=1) - model.evaluate(bounded(points)).objective
        return np.where(np.isnan(density), -np.inf, density)

    walkers = 2 * len(low) + 20
    start = generator.multivariate_normal(
        fit.parameters, fit.covariance + np.diag(0.05 * step) ** 2, walkers, method="cholesky"
    )
    margin = 0.2 * step * generator.uniform(0.1, 1, start.shape)
    start = logit((np.clip(start, low + margin, high - margin) - low) / (high - low))
    # Differential evolution keeps its pace in tens of dimensions, where the default stretch move does not.
    sampler = emcee.EnsembleSampler(walkers, len(low), log_posterior, moves=emcee.moves.DEMove(), vectorize=True)
    state = emcee.State(start, random_state=np.random.RandomState(seed).get_state())
    thin, kept = max(1, steps // _KEPT_STEPS), []
    moved = 0.0
    for done, now in enumerate(sampler.sample(state, iterations=steps, store=False)):
        moved += float((now.coords[:, 0] != start[:, 0]).mean())
        start = now.coords.copy()
        if done % thin == 0 and done >= steps // 4:
            kept.append(start)
        if done % 50 == 0:
            progress(done / steps)
    chain = np.array(kept)
    chosen = generator.choice(chain.reshape(-1, len(low)), _DRAWS, replace=False)
    parts = [model.evaluate(bounded(part)).outputs for part in np.array_split(chosen, 20)]
    draws = {name: np.concatenate([part[name] for part in parts], axis=-1) for name in parts[0]}
    return Posterior(draws, _diagnostics(fit, chain, thin), steps, seed, walkers, moved / steps)


def operating_model_draws(model: AnchovyModel, posterior: Posterior) -> pd.DataFrame:
    """What the posterior can tell the rule evaluation; the last regime and the last year's M run on."""
    draws, settings, years = posterior.draws, model.settings, model.series.years.tolist()
    table: dict[str, object] = {
        name: draws[name][model.regime[-1]]
        for name in ("carrying_capacity", "steepness", "hinge_share")
        if name in draws
    }
    table |= {
        name: draws[name]
        for name in ("recruitment_sd", "november_bias", "recruit_bias", "recruit_variance")
        if name in draws
    }
    table |= {
        name: draws["spawners"][years.index(year)]
        for name, year in (("risk_threshold", _RISK_YEAR), ("spawners_2019", FIRST_YEAR - 2))
        if year in years
    }
    fixed = {
        "juvenile_mortality": model.mortality[-1, 0],
        "adult_mortality": model.mortality[-1, 1],
        "november_variance": settings.november_variance,
    }
    if settings.varying != "none":
        fixed |= {
            f"{settings.varying}_mortality_sd": settings.mortality_sd,
            "mortality_correlation": settings.mortality_correlation,
        }
    return pd.DataFrame({**table, **fixed, "curve": settings.curve, "plus_group": settings.plus_group})
