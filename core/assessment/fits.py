"""Fits that pages and commands ask for by their data and settings. Results are cached."""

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
