"""What next November's sardine survey is expected to find."""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from .. import datasets
from ..memo import Progress, no_progress
from .fits import assess
from .fitting import Assessment
from .sardine import SardineSettings
from .series import Series


class Outlook(NamedTuple):
    year: int
    expected_survey: float
    se: float
    """Of the expected survey, which is what the paper prints."""
    survey_log_sd: float
    """Of the survey result itself, with its own sampling error."""
    chance_below: float
    fit: Assessment


def published() -> dict[str, float]:
    return {str(name): float(value) for name, value in datasets.load("sardine_outlook").iloc[0].items()}


def outlook(series: Series, settings: SardineSettings, progress: Progress = no_progress) -> Outlook:
    """For the last year if its November survey is not in; otherwise for one year more, with the same catch again."""
    if not np.isnan(series.column("november_survey_kt")[-1]):
        series = series.with_next_year(float(series.catch[-1]))
    fit = assess(series, settings, progress=progress)
    surveys = fit.intervals["november_survey"]
    expected, log_sd = float(surveys.value[-1]), float(surveys.log_sd[-1])
    survey = NormalDist(math.log(expected), math.hypot(log_sd, settings.assumed_cv))
    chance = survey.cdf(math.log(published()["threshold_kt"]))
    return Outlook(int(series.years[-1]), expected, expected * log_sd, survey.stdev, chance, fit)
