"""Speed of the assessments. Times are medians."""

from functools import partial

from core.assessment.anchovy_settings import AnchovySettings
from core.assessment.fits import Settings, build_model
from core.assessment.fitting import find_mode
from core.assessment.sardine import SardineSettings
from core.assessment.series import Series, shipped_series
from core.assessment.simulated import simulate as simulated_data

from .report import finish, record
from .timing import seconds


def assessments() -> None:
    def refit(series: Series, settings: Settings) -> None:
        if not find_mode(build_model(series, settings)).converged:
            raise RuntimeError("The fit did not converge.")

    for name, series, settings, target in (
        ("Sardine refit, to 2015", shipped_series("sardine"), SardineSettings(), 1),
        ("Anchovy refit, to 2015", shipped_series("anchovy"), AnchovySettings(), 1),
        ("Anchovy refit with length data", simulated_data("anchovy", 1).series, AnchovySettings(), 10),
    ):
        record(name, seconds(partial(refit, series, settings), 5), target, "s")


if __name__ == "__main__":
    assessments()
    finish()
