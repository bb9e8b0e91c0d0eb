"""What only the sardine page shows: the 2009 paper's tables, its sensitivity tests, the outlook and the catch split."""

from dataclasses import replace
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from .. import datasets
from ..assessment import catch_split
from ..assessment.fits import assess
from ..assessment.outlook import Outlook, published
from ..assessment.sardine import SardineSettings
from ..assessment.series import Series, as_in_the_sardine_paper, shipped_series
from ..exhibit import AS_GIVEN, Exhibit
from ..memo import Progress, no_progress
from ..recruitment import Curve, printed_curve
from ..text import number, percent
from .assessment import fit_exhibit
from .evaluation_published import grid_map, outline
from .plot import Plot
from .quantities import QUANTITIES
from .theme import GREY, VERMILION, series_style, solid

REALISTIC_BIAS_RATIO = (0.5, 1.0)
_BEFORE, _AFTER = "Adult M, 1984–99", "Adult M, 2000–09"


def _published(title: str, table: pd.DataFrame, caption: str, part: str, **more: Any) -> Exhibit:
    return Exhibit(title, table, caption, "Published", f"{datasets.SARDINE_2009}, {part}", **more)


def table_1() -> pd.DataFrame:
    """By quantity and run, in the printed order."""
    rows = datasets.load("sardine_table_1")
    order = [name for name in QUANTITIES if name in set(rows["quantity"])]
    return rows.pivot_table(index="quantity", columns="run", values="value", sort=False).reindex(order)


def base_case() -> dict[str, float]:
    return {str(name): value for name, value in table_1()["Base case"].items()}


def runs_table() -> Exhibit:
    printed = table_1()
    table = printed.rename(index=QUANTITIES).reset_index(names="Quantity")
    caption = (
        "The last three runs use data to August 2009. "
        + datasets.catalogue()["sardine_table_1"].note.partition(". ")[2]
    )
    return _published(
        "Published sardine assessments", table, caption, "Table 1", decimals=dict.fromkeys(printed.columns, AS_GIVEN)
    )


def mortality_map(column: str) -> Exhibit:
    grid = datasets.load("sardine_mortality_grid")
    name = QUANTITIES[column]
    plot, cells = grid_map(grid[["adult_m_1984_99", "adult_m_2000_09", column]], (_BEFORE, _AFTER, name), 2)
    realistic = grid[grid["bias_ratio"].between(*REALISTIC_BIAS_RATIO)]
    for place, (before, after) in enumerate(
        zip(realistic["adult_m_1984_99"], realistic["adult_m_2000_09"], strict=True)
    ):
        outline(
            plot,
            cells,
            after,
            before,
            ("Realistic bias ratio, 0.5 to 1" if not place else ""),
        )
    caption = (
        "Lower is a better fit. " if column == "objective" else ""
    ) + "Blank cells were not run. Juvenile M is adult M plus 0.2."
    alt = f"Higher M after 2000 fits better, but only {len(realistic)} of {len(grid)} runs have a realistic bias ratio."
    table = grid.rename(columns=datasets.catalogue()["sardine_mortality_grid"].headers)
    part = "Table 2a" if column == "objective" else "Table 2b"
    return _published(f"{name} under other values of M", table, caption, part, figure=plot.figure(), alt=alt)


def hockey_sticks() -> Exhibit:
    printed, spawners = table_1(), np.linspace(0, 1500, 301)
    plot, table = Plot("Spawner biomass (kt)", "Median recruits (billion)"), {"Spawner biomass (kt)": spawners}
    for index, run in enumerate(("Base case", "Data to October 2008", "Data to November 2006")):
        a, b = printed[run][["maximum_recruitment", "hinge"]]
        table[f"{run} (billion)"] = recruits = printed_curve(Curve.HOCKEY_STICK, a, b, spawners)
        plot.line(spawners, recruits, run, series_style(index))
    plot.mark_y(printed["Base case"]["peak_recruitment"], "Base case, 2000–04")
    alt = "Three more years of data cut the maximum recruitment from {:g} to {:g} billion.".format(
        *printed.loc["maximum_recruitment"][["Data to November 2006", "Base case"]]
    )
    return _published(
        "Published sardine stock-recruit curves",
        pd.DataFrame(table),
        "Drawn from the printed parameters.",
        "Table 1",
        figure=plot.figure(),
        alt=alt,
    )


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
    table = {
        _BEFORE: grid["adult_m_1984_99"],
        "Adult M, 2000 on": grid["adult_m_2000_09"],
        "Change in fit, ours": [fit.objective - fits[base].objective for fit in fits],
        "Change in fit, published": grid["objective"] - grid["objective"][base],
        "Bias ratio, ours": [fit.value("bias_ratio") if "bias_ratio" in fit.intervals else np.nan for fit in fits],
        "Bias ratio, published": grid["bias_ratio"],
        "Mean loss, ours (kt)": [float(fit.loss().value.mean()) for fit in fits],
        "Warning": [" ".join(fit.warnings()) for fit in fits],
    }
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


def split_tables(rows: pd.DataFrame, data_name: str, class_width: float, cutoff: float) -> list[Exhibit]:
    def exhibit(title: str, table: pd.DataFrame, headers: list[str], caption: str, **more: Any) -> Exhibit:
        settings = {"Class width (cm)": number(class_width), **more.pop("settings", {})}
        source = f"method of {datasets.SARDINE_2009}, Appendix A"
        return Exhibit(
            title, table.set_axis(headers, axis=1), caption, f"Computed from {data_name}", source, settings, **more
        )

    found, months = [], catch_split.by_month(rows, class_width)
    if not months.empty:
        headers = ["Year", "Month", "Landed (t)", "Juveniles (t)", "Adults (t)", "Balance (t)"]
        caption = (
            f"Fish below {catch_split.ADULT_LENGTH} cm are juveniles. The balance is the two parts less the "
            "landings, and should be zero."
        )
        found.append(
            exhibit("Sardine catch by month", months, headers, caption, decimals=dict.fromkeys(headers[2:], 1))
        )
        headers = ["Assessment year", "Quarter", "Juveniles (kt)", "Adults (kt)", "Months given"]
        caption = "Quarter 1 is November to January."
        found.append(
            exhibit(
                "Sardine catch by quarter",
                catch_split.by_quarter(months),
                headers,
                caption,
                decimals=dict.fromkeys(headers[2:4], 3),
            )
        )
    if not (before := catch_split.recruit_catch(rows, cutoff, class_width)).empty:
        headers = [
            "Year",
            "Landed (t)",
            "Recruits (t)",
            "Mean recruit (g)",
            "Recruits (billion)",
            "If all landings were recruits (billion)",
        ]
        caption = (
            "From 1 May to the day before the survey. The paper's wording allows either count; they agree if no "
            "larger fish was landed."
        )
        found.append(
            exhibit(
                "Recruit catch before the survey",
                before,
                headers,
                caption,
                settings={"Largest recruit class (cm)": number(cutoff)},
            )
        )
    return found
