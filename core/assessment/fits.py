"""Fits that pages and commands ask for by their data and settings. Results are cached."""

import numpy as np

from .. import datasets
from ..memo import Progress, memoised, no_progress
from .anchovy import AnchovyModel
from .anchovy_2009 import SimpleAnchovyModel
from .anchovy_settings import AnchovySettings
from .fitting import Assessment, find_mode
from .model import Model
from .sardine import SardineModel, SardineSettings
from .series import Series

Settings = SardineSettings | AnchovySettings


def build_model(series: Series, settings: Settings) -> Model:
    if isinstance(settings, SardineSettings):
        return SardineModel(series, settings)
    return (SimpleAnchovyModel if settings.form == "2009" else AnchovyModel)(series, settings)


@memoised(64)
def assess(series: Series, settings: Settings, *, progress: Progress = no_progress) -> Assessment:
    return find_mode(build_model(series, settings), progress=progress)


def loss_agreement(fit: Assessment) -> tuple[float, float]:
    """Against the published losses, in their weighting: the ratio of totals, and the correlation of logs."""
    rows = datasets.load("predation_assessments")
    printed = rows[rows["species"] == fit.model.species].set_index("year")["loss_kt"].reindex(fit.years).to_numpy()
    ours, printed = fit.loss().value[~np.isnan(printed)], printed[~np.isnan(printed)]
    if len(ours) < 3 or (ours <= 0).any():
        return np.nan, np.nan
    return float(ours.sum() / printed.sum()), float(np.corrcoef(np.log(ours), np.log(printed))[0, 1])
