"""Bias and interval coverage on simulated data: the replacement-yield profile, and both assessments."""

import sys
from collections import defaultdict
from dataclasses import replace

import numpy as np

from core.assessment.anchovy_settings import AnchovySettings
from core.assessment.fits import Settings, build_model
from core.assessment.fitting import find_mode
from core.assessment.sardine import SardineSettings
from core.assessment.simulated import simulate
from core.replacement_yield.diagnostics import profile_interval
from core.replacement_yield.fit import fit
from core.replacement_yield.stock import horse_mackerel

SETTINGS: dict[str, Settings] = {"sardine": SardineSettings(), "anchovy": AnchovySettings()}
REPORTED = (
    *("biomass", "recruits", "loss mid-year", "november_bias", "recruit_bias", "carrying_capacity", "recruitment_sd"),
    *("maximum_recruitment", "hinge", "steepness", "asymptotic_length", "growth_rate"),
)


def profile_coverage(series: str, data_sets: int) -> None:
    stock, generator = horse_mackerel(series), np.random.default_rng(1)
    truth, survey = fit(stock), stock.surveys[0]
    expected = np.where(np.isnan(survey.values), np.nan, truth.trajectory().biomass)
    covered = np.zeros(2)
    for _ in range(data_sets):
        values = expected * np.exp(truth.sd[0] * generator.standard_normal(len(expected)))
        result = fit(replace(stock, surveys=(replace(survey, values=values),)))
        intervals = profile_interval(result), profile_interval(result, 3.841)
        covered += [low <= truth.replacement_yield.value <= high for low, high in intervals]
    ours, chi_squared = covered / data_sets
    print(
        f"RY profile, like {stock.name}, {data_sets} data sets: {ours:.1%} (with the chi-squared cut-off "
        f"{chi_squared:.1%})"
    )


def assessment_recovery(species: str, seeds: int) -> None:
    errors: dict[str, list[float]] = defaultdict(list)
    covered: dict[str, list[bool]] = defaultdict(list)
    converged = 0
    for seed in range(seeds):
        series, truth = simulate(species, seed)
        result = find_mode(build_model(series, SETTINGS[species]))
        converged += result.converged
        for name in truth.keys() & set(REPORTED):
            interval = result.intervals[name]
            errors[name] += np.ravel(interval.value / truth[name] - 1).tolist()
            covered[name] += np.ravel((interval.low <= truth[name]) & (truth[name] <= interval.high)).tolist()
    print(f"{species}: {converged} of {seeds} converged")
    for name in filter(errors.__contains__, REPORTED):
        print(f"  {name:22} median bias {np.median(errors[name]):+6.1%}   95% coverage {np.mean(covered[name]):4.0%}")


if __name__ == "__main__":
    seeds = int(sys.argv[1]) if len(sys.argv) > 1 else 100
    for name in ("both", "capensis"):
        profile_coverage(name, 20 * seeds)
    for name in SETTINGS:
        assessment_recovery(name, seeds)
