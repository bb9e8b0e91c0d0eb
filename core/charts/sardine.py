"""What only our sardine fit shows: the sensitivity tests and the outlook."""

from dataclasses import replace
from statistics import NormalDist
from typing import Any

import numpy as np

from .. import datasets
from ..assessment.fits import assess
from ..assessment.outlook import Outlook, published
from ..assessment.sardine import SardineSettings
from ..assessment.series import Series, as_in_the_sardine_paper, shipped_series
from ..exhibit import AS_GIVEN, Exhibit
from ..memo import Progress, no_progress
from ..text import number, percent
from .assessment import fit_exhibit
from .plot import Plot
from .quantities import QUANTITIES
from .sardine_published import table_1
from .theme import GREY, VERMILION, solid


def sensitivity_table(settings: SardineSettings, progress: Progress = no_progress) -> Exhibit:
    printed, base = table_1(), replace(settings, survey_weights=False)
    runs = {
        "Base case": (as_in_the_sardine_paper(), base),
        "Weight": (as_in_the_sardine_paper(), replace(base, survey_weights=True)),
        "Bycatch": (as_in_the_sardine_paper(bycatch=True), base),
    }
    fits = {}
    for done, (name, run) in enumerate(runs.items()):
        progress(done / len(runs))
        fits[name] = assess(*run)
    names = [name for name in printed.index if name in fits["Base case"].intervals]
    table: dict[str, Any] = {"Quantity": [QUANTITIES[name] for name in names]}
    for run_name, fit in fits.items():
        table[f"{run_name}, ours"] = [fit.value(name) for name in names]
        table[f"{run_name}, published"] = printed[run_name][names].to_numpy()
    caption = (
        "“Weight” uses the 2007 and 2008 weights at age; “Bycatch” the higher catch of late 2009. All stop in "
        "August 2009, as the paper did."
    )
    caption += "".join(f" {name}: {' '.join(fit.warnings())}" for name, fit in fits.items() if fit.warnings())
    return fit_exhibit(
        fits["Base case"],
        "sensitivity tests",
        table,
        caption,
        decimals={f"{name}, published": AS_GIVEN for name in runs},
    )


def mortality_sensitivity(series: Series, settings: SardineSettings, progress: Progress = no_progress) -> Exhibit:
    grid, fits = datasets.load("sardine_mortality_grid"), []
    for done, (before, after) in enumerate(zip(grid["adult_m_1984_99"], grid["adult_m_2000_09"], strict=True)):
        progress(done / len(grid))
        fits.append(
            assess(
                series, replace(settings, adult_mortality=before, later_mortality=None if after == before else after)
            )
        )
    base = int(np.argmax((grid["adult_m_1984_99"] == 0.8) & (grid["adult_m_2000_09"] == 0.8)))
    table: dict[str, Any] = {
        "Adult M, 1984–99": grid["adult_m_1984_99"],
        "Adult M, 2000 on": grid["adult_m_2000_09"],
        "Change in fit, ours": [fit.objective - fits[base].objective for fit in fits],
        "Change in fit, published": grid["objective"] - grid["objective"][base],
        "Bias ratio, ours": [fit.value("bias_ratio") if "bias_ratio" in fit.intervals else np.nan for fit in fits],
        "Bias ratio, published": grid["bias_ratio"],
        "Mean loss, ours (kt)": [float(fit.loss().value.mean()) for fit in fits],
    }
    if any(warnings := [" ".join(fit.warnings()) for fit in fits]):
        table["Warning"] = warnings
    caption = (
        "The change is in the negative log posterior from M 0.8; below zero is a better fit. With few recruit "
        "surveys, ours says little about M."
    )
    decimals = dict(zip(table, (1, 1, 2, 2, 2, 2, 0), strict=False))
    return fit_exhibit(
        fits[base], "M in two periods", table, caption, decimals=decimals, settings={"Adult M (per year)": "as listed"}
    )


def outlook_chart(outlook: Outlook) -> Exhibit:
    threshold, survey = published()["threshold_kt"], NormalDist(np.log(outlook.expected_survey), outlook.survey_log_sd)
    results = np.linspace(0, max(1.5 * threshold, np.exp(min(survey.inv_cdf(0.98), survey.mean + 3))), 201)[1:]
    chances = 100 * np.array([survey.cdf(value) for value in np.log(results)])
    plot = Plot(f"November {outlook.year} survey (kt)", "Chance of this or less (%)")
    plot.zone(0, threshold, "Exceptional Circumstances", VERMILION)
    plot.line(results, chances, "Our fit, with survey error", solid(VERMILION))
    plot.mark_x(outlook.expected_survey, "Expected", GREY)
    alt = f"The chance of a survey below {number(threshold)} kt is {percent(outlook.chance_below)}."
    caption = (
        "Lognormal, from the fit's error and the assumed survey CV. A year beyond the data repeats the last catch."
    )
    table = {"Survey result (kt)": results, "Chance of this or less (%)": chances}
    return fit_exhibit(
        outlook.fit, f"outlook for November {outlook.year}", table, caption, figure=plot.figure(), alt=alt
    )


def outlook_beside_paper(ours: Outlook) -> Exhibit:
    printed, observed = published(), shipped_series("sardine").through(2009).column("november_survey_kt")[-1]
    table = {
        "November 2009 survey": ["Published forecast", "Our forecast from the same date", "What the survey found"],
        "Biomass (kt)": [printed["expected_survey_kt"], ours.expected_survey, observed],
        "Standard error (kt)": [printed["standard_error_kt"], ours.se, np.nan],
    }
    caption = "Ours has only three recruit surveys to scale the 2009 recruitment by; the paper had them all."
    return fit_exhibit(ours.fit, "the 2009 forecast", table, caption, decimals=dict.fromkeys(list(table)[1:], 0))
