"""Charts and tables that judge a replacement-yield fit."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..exhibit import Exhibit
from ..replacement_yield import diagnostics
from ..replacement_yield.fit import Fit
from ..text import listing, number, significant
from .plot import Plot, year_axis
from .replacement_yield import by_survey_chart, fit_exhibit, stock_style
from .theme import OCHRE, series_style


def interval_text(result: Fit, low: float, high: float) -> str:
    if not np.isfinite([low, high]).all():
        return "open-ended"
    return f"{significant(low)} to {significant(high)} {result.stock.unit}"


def runs_table(result: Fit) -> Exhibit:
    rows = []
    for index, survey in enumerate(result.stock.surveys):
        if (own := result.likelihood.survey == index).any():
            test = diagnostics.runs_test(result.residuals[own])
            verdict = (
                "All on one side of the fit"
                if np.isnan(test.p_value)
                else "Not random"
                if test.p_value < 0.05
                else "No sign of a pattern"
            )
            rows.append((survey.name, int(own.sum()), float(np.sqrt(np.mean(result.sd[own] ** 2))), *test, verdict))
    headers = ("Survey", "Values", "Typical log error", "Runs", "Runs expected", "Chance of so few", "At the 5% level")
    table = dict(zip(headers, zip(*rows, strict=True), strict=True))
    return fit_exhibit(
        result,
        "Runs test",
        table,
        "Too few runs of one sign mean a trend that the model misses. The test is exact and one-sided.",
    )


@lru_cache(maxsize=16)
def profile_chart(result: Fit) -> Exhibit:
    (value, se), (low, high) = result.replacement_yield, diagnostics.profile_interval(result)
    ends = (end if np.isfinite(end) else value + np.sign(end) * 6 * se for end in (low, high))
    first, last = (value + 1.4 * (end - value) for end in ends)
    yields = np.linspace(first, last, 61)
    drops, heading = diagnostics.deviance(result, yields), f"Replacement yield ({result.stock.unit})"
    plot = Plot(heading, "Loss of fit (deviance)")
    plot.line(yields, drops, "Profile", stock_style(result))
    plot.mark_y(diagnostics.deviance_limit(result), "95% cut-off", OCHRE)
    found = f"The 95% interval is {interval_text(result, low, high)}."
    caption = f"{found} The cut-off allows for the small number of surveys."
    return fit_exhibit(
        result, "Likelihood profile", {heading: yields, "Deviance": drops}, caption, figure=plot.figure(), alt=found
    )


def bootstrap_chart(result: Fit, found: diagnostics.Bootstrap) -> Exhibit:
    heading = f"Replacement yield ({result.stock.unit})"
    counts, edges = np.histogram(found.yields, bins=30)
    low, high = found.interval
    plot = Plot(heading, "Refits")
    plot.bars((edges[1:] + edges[:-1]) / 2, counts, "", stock_style(result), opacity=0.5)
    plot.mark_x(result.replacement_yield.value, "Estimate", OCHRE)
    plot.mark_x(low, "95% of refits")
    plot.mark_x(high)
    summary = f"95% of refits lie from {interval_text(result, low, high)}."
    caption = f"Refits to surveys simulated about the fit. {summary}" + (
        f" {found.failures} did not converge." if found.failures else ""
    )
    table = {
        heading: found.yields,
        f"First biomass ({result.stock.unit})": found.initial_biomass,
        f"Last biomass ({result.stock.unit})": found.final_biomass,
    }
    settings = {"Refits": str(len(found.yields) + found.failures), "Seed": str(found.seed)}
    return fit_exhibit(
        result, "Bootstrap", table, caption, figure=plot.figure(bargap=0.05), alt=summary, settings=settings
    )


def retrospective_chart(result: Fit, peels: int) -> Exhibit:
    found, unit = diagnostics.retrospective(result, peels), result.stock.unit
    plot = Plot("Year", f"Biomass ({unit})", x_axis=year_axis(result.stock.years))
    table: dict[str, object] = {"Year": result.stock.years}
    for index, peel in enumerate([result, *found.peels]):
        path = peel.trajectory()
        name = f"To {path.years[-1]}: yield {significant(peel.replacement_yield.value)}"
        plot.line(path.years, path.biomass, name, series_style(index), line={"width": 2 if index else 4})
        table[f"Biomass, data to {path.years[-1]} ({unit})"] = np.append(
            path.biomass, [np.nan] * (len(result.stock.years) - len(path.years))
        )
    rho = (
        f"Mohn's rho is {number(found.biomass_rho, 2)} for the last biomass and {number(found.yield_rho, 2)} for "
        "the replacement yield."
    )
    caption = f"Calendar years are removed one at a time. {rho}"
    if found.failed_years:
        caption += f" The data to {listing(found.failed_years)} could not be fitted."
    return fit_exhibit(
        result, "Retrospective", table, caption, figure=plot.figure(), alt=rho, settings={"Years removed": str(peels)}
    )


def influence_chart(result: Fit) -> Exhibit:
    yields, value = diagnostics.influence(result), result.replacement_yield.value
    plot, table = by_survey_chart(result, yields, f"Yield without it ({result.stock.unit})", value)
    most = int(np.argmax(np.nan_to_num(np.abs(yields - value))))
    found = (
        f"The {table['Year'][most]} value of {table['Survey'][most]} matters most: without it the replacement yield is "
        f"{significant(yields[most])}, not {significant(value)} {result.stock.unit}."
    )
    return fit_exhibit(result, "Influence of each survey value", table, found, figure=plot.figure(), alt=found)


def usual_catches(result: Fit) -> list[float]:
    """Round figures from half the replacement yield to half as much again."""
    size = abs(result.replacement_yield.value) or result.likelihood.scale / 10
    return list(dict.fromkeys(float(f"{size * share:.2g}") for share in (0.5, 0.7, 0.8, 0.9, 1, 1.1, 1.25, 1.5)))


def decline_table(result: Fit, catches: Sequence[float], years: int) -> Exhibit:
    unit, chances = result.stock.unit, diagnostics.chance_of_decline(result, np.array(catches, dtype=float))
    ends = [result.projection(catch, years) for catch in catches]
    table = {
        f"Constant catch ({unit})": list(catches),
        "Chance of decline (%)": 100 * chances,
        f"Biomass in {ends[0].years[-1]} ({unit})": [max(float(path.biomass[-1]), 0.0) for path in ends],
        f"Its standard error ({unit})": [float(path.se[-1]) for path in ends],
    }
    caption = (
        "The stock declines if the catch is above the true replacement yield; the chance comes from the "
        "likelihood profile."
    )
    looks = {"decimals": {"Chance of decline (%)": 1}, "shading": {"Chance of decline (%)": chances.tolist()}}
    return fit_exhibit(result, "Chance of decline", table, caption, **looks)
