"""A run reduced to what the charts need, which is small enough to keep."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..harvest.parameters import HarvestRule
from ..memo import Progress, memoised, no_progress
from .futures import Setup, draw
from .simulation import simulate
from .statistics import PROJECTED, Outcome, Statistic, depletion, exploitation_rate, outcome, quantiles, statistics

CHANCES = (0.025, 0.05, 0.1, 0.5, 0.9, 0.95, 0.975)
BIN_EDGES = (0, 50, 100, 150, 200, 250, 300, np.inf)
_SAMPLE_RUNS, _DECISION_RUNS = 5, 40


@dataclass(frozen=True, eq=False)
class Summary:
    years: np.ndarray
    outcome: Outcome
    statistics: dict[str, Statistic]
    fans: dict[str, Array]
    """By chance and year."""
    samples: dict[str, Array]
    threshold: Array
    """The 5%, 50% and 95% points of the 1996 spawner biomass."""
    histograms: dict[str, Array]
    """For 2021 to 2023, the share of runs in each bin."""
    decisions: tuple[Array, Array]
    """Some of the November surveys that the rule answered, and the TACs before them."""


@memoised(128)
def summarise(setup: Setup, rule: HarvestRule | None, *, progress: Progress = no_progress) -> Summary:
    futures = draw(setup)
    run = simulate(setup, futures, rule, progress=progress)
    unfished = run if rule is None else simulate(setup, futures, None, predation=False)
    fans = {
        name: quantiles(getattr(run, name), CHANCES)
        for name in ("spawners", "biomass", "survey", "catch", "predation_loss")
    }
    fans["exploitation"] = quantiles(exploitation_rate(run), CHANCES)
    measures = ("spawners", "biomass")
    fans |= {
        f"{name}_depletion": quantiles(depletion(getattr(run, name), getattr(unfished, name)), CHANCES)
        for name in measures
    }
    histograms = {
        name: np.array([np.histogram(year, BIN_EDGES)[0] / len(year) for year in getattr(run, name)[PROJECTED][:3]])
        for name in ("catch", "initial_tac")
    }
    return Summary(
        run.years,
        outcome(run),
        statistics(run),
        fans,
        {name: getattr(run, name)[:, :_SAMPLE_RUNS].copy() for name in measures},
        quantiles(run.parameters["risk_threshold"], (0.05, 0.5, 0.95)),
        histograms,
        (run.survey[2:-1, :_DECISION_RUNS].flatten(), run.final_tac[2:-1, :_DECISION_RUNS].flatten()),
    )
