"""Charts and tables of a replacement-yield fit."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .. import datasets
from ..exhibit import AS_GIVEN, Exhibit
from ..replacement_yield.diagnostics import t_multiplier
from ..replacement_yield.fit import Estimate, Fit, Trajectory
from ..replacement_yield.stock import HORSE_MACKEREL, horse_mackerel
from ..text import number, significant, span
from .plot import Plot, year_axis
from .theme import GREY, OCHRE, Style, series_style, solid, species_style


def fit_exhibit(result: Fit, title: str, table: Mapping[str, Any], caption: str, **more: Any) -> Exhibit:
    stock = result.stock
    settings = {"Years": span(stock.first_year, int(stock.years[-1]))}
    for survey in stock.surveys:
        prior = f", prior spread {number(survey.q_sd)}" if survey.q_sd else ", fixed"
        weighted = survey.cv is not None and not result.equal_weights
        settings[survey.name] = f"q {number(survey.q)}{prior}, {'weighted by CV' if weighted else 'no CVs used'}"
    if result.equal_weights and len(stock.surveys) > 1:
        settings["Weights"] = "equal"
    settings |= {"Edits": stock.edits} if stock.edits else {}
    settings |= more.pop("settings", {})
    basis = f"Computed from {'published' if stock.published else 'your'} data" + (", edited" if stock.edits else "")
    source = f"{datasets.HORSE_MACKEREL}, Table 1" if stock.published else stock.name
    return Exhibit(f"{title}: {stock.name}", pd.DataFrame(table), caption, basis, source, settings, **more)


def stock_style(result: Fit) -> Style:
    return solid(species_style(result.stock.name))


def _estimates(result: Fit) -> dict[str, Estimate]:
    unit, first, last = result.stock.unit, result.stock.first_year, int(result.stock.years[-1])
    return {
        f"Replacement yield ({unit})": result.replacement_yield,
        f"Biomass {first} ({unit})": result.initial_biomass,
        f"Biomass {last} ({unit})": result.biomass_in(last),
        f"Biomass {last} ÷ {first}": result.depletion_in(last),
    }


def _printed(result: Fit) -> list[Estimate]:
    """Only where the fit covers the paper's years."""
    series = next((key for key, name in HORSE_MACKEREL.items() if name == result.stock.name), None)
    if not result.stock.published or series is None or len(result.stock.catch) != len(horse_mackerel(series).catch):
        return []
    row = datasets.load("horse_mackerel_results").set_index("series").loc[series].to_numpy(dtype=float)
    return [Estimate(*pair) for pair in row.reshape(4, 2)[[1, 0, 2, 3]]]


def estimates_table(result: Fit, original: Fit | None = None) -> Exhibit:
    rows, printed = _estimates(result), _printed(result)
    others = {"Before edits": list(_estimates(original).values())} if original else {}
    caption = "Maximum likelihood; standard errors (SE) from the Hessian and the delta method."
    if printed:
        rows |= {"Biomass 2002 (kt)": result.biomass_in(2002), "Biomass 2002 ÷ 1985": result.depletion_in(2002)}
        others["Published"] = printed
        caption += " The paper's “2004” values are the model's 2002 values, beside the standard errors of 2004."
    rows |= {f"Catchability of {s.name}": result.catchability(i) for i, s in enumerate(result.stock.surveys) if s.q_sd}
    table: dict[str, list[Any]] = {"Quantity": list(rows)}
    for name, estimates in {"Computed": list(rows.values()), **others}.items():
        padded = estimates + [Estimate(np.nan, np.nan)] * (len(rows) - len(estimates))
        table[name], table[f"{name}, SE"] = map(list, zip(*padded, strict=True))
    places = [
        len(significant(estimate.value, 3 if abs(estimate.value) < 1 else 4).partition(".")[2])
        for estimate in rows.values()
    ]
    return fit_exhibit(
        result,
        "Replacement-yield estimates",
        table,
        caption,
        row_decimals=places,
        decimals=dict.fromkeys(("Published", "Published, SE"), AS_GIVEN),
    )


def _band(result: Fit, path: Trajectory) -> tuple[np.ndarray, np.ndarray]:
    reach = t_multiplier(result) * path.se
    return np.maximum(path.biomass - reach, 0), np.maximum(path.biomass + reach, 0)


def _path_table(result: Fit, path: Trajectory) -> dict[str, Any]:
    unit, (low, high) = result.stock.unit, _band(result, path)
    return {
        "Year": path.years,
        f"Biomass ({unit})": np.maximum(path.biomass, 0),
        f"2.5% ({unit})": low,
        f"97.5% ({unit})": high,
    }


def fit_chart(result: Fit, original: Fit | None = None) -> Exhibit:
    stock, path, style = result.stock, result.trajectory(), stock_style(result)
    plot = Plot("Year", f"Biomass ({stock.unit})", x_axis=year_axis(stock.years))
    plot.band(path.years, *_band(result, path), "95% confidence", style)
    plot.line(path.years, path.biomass, "Refit" if original else "Fit", style)
    table = _path_table(result, path)
    if original:
        table[f"Before edits ({stock.unit})"] = before = original.trajectory().biomass
        plot.line(path.years, before, "Before edits", GREY)
    for index, survey in enumerate(stock.surveys):
        q = result.catchability(index).value
        name = survey.name + (" ÷ q" if q != 1 else "")
        table[f"Observed: {name} ({stock.unit})"] = survey.values / q
        plot.points(
            stock.years,
            survey.values / q,
            name,
            OCHRE._replace(marker="circle") if not index else series_style(index - 1),
        )
    alt = f"Fitted biomass goes from {significant(path.biomass[0])} to {significant(path.biomass[-1])} {stock.unit}."
    caption = "The band is for the fitted biomass, not for single surveys, and is cut off at zero."
    return fit_exhibit(result, "Fit to the surveys", table, caption, figure=plot.figure(), alt=alt)


def biomass_and_catch(result: Fit) -> Exhibit:
    stock, path, value = result.stock, result.trajectory(), result.replacement_yield.value
    plot = Plot("Year", f"Biomass and catch ({stock.unit})", x_axis=year_axis(stock.years))
    plot.line(path.years, path.biomass, "Biomass", stock_style(result))
    plot.bars(stock.years, stock.catch, "Catch", GREY._replace(pattern=""))
    plot.mark_y(value, "Replacement yield", OCHRE)
    table = {"Year": stock.years, f"Biomass ({stock.unit})": path.biomass, f"Catch ({stock.unit})": stock.catch}
    alt = f"The catch is above the replacement yield in {int((stock.catch > value).sum())} of {len(stock.years)} years."
    caption = "Biomass falls after each year whose catch is above the replacement yield."
    return fit_exhibit(result, "Biomass and catch", table, caption, figure=plot.figure(), alt=alt)


def by_survey_chart(result: Fit, values: np.ndarray, heading: str, centre: float) -> tuple[Plot, dict[str, Any]]:
    """One value for each survey point, about a reference line."""
    stock, likelihood = result.stock, result.likelihood
    years = stock.years[likelihood.step]
    plot = Plot("Year of the survey", heading, x_axis=year_axis(years), y_axis={"rangemode": "normal"})
    for index, survey in enumerate(stock.surveys):
        own = likelihood.survey == index
        stems = np.minimum(values[own], centre), np.maximum(values[own], centre)
        style = series_style(index) if len(stock.surveys) > 1 else stock_style(result)._replace(marker="circle")
        plot.points(
            years[own], values[own], survey.name * (len(stock.surveys) > 1), style, y_range=stems, error_y={"width": 0}
        )
    plot.mark_y(centre)
    return plot, {"Survey": [stock.surveys[index].name for index in likelihood.survey], "Year": years, heading: values}


def residual_chart(result: Fit) -> Exhibit:
    scores = result.residuals / result.sd
    plot, table = by_survey_chart(result, scores, "Standardised residual", 0)
    alt = f"Residuals by year, from {number(scores.min(), 1)} to {number(scores.max(), 1)} standard deviations."
    caption = "Log of survey over fit, in standard deviations. Above zero, the survey is higher than the fit."
    return fit_exhibit(
        result, "Residuals", {**table, "Log residual": result.residuals}, caption, figure=plot.figure(), alt=alt
    )


def projection_chart(result: Fit, catch: float, years: int) -> Exhibit:
    stock, past, future, style = result.stock, result.trajectory(), result.projection(catch, years), stock_style(result)
    plot = Plot("Year", f"Biomass ({stock.unit})", x_axis={"tickformat": "d"})
    plot.band(past.years, *_band(result, past), "", GREY, 0.15)
    plot.line(past.years, past.biomass, "Fit", solid(GREY))
    plot.band(future.years, *_band(result, future), "95% confidence", style)
    plot.line(future.years, np.maximum(future.biomass, 0), "Projection", style._replace(dash="dash"))
    caption = (
        "The interval covers the estimates' error only: the model holds the replacement yield constant at any biomass."
    )
    if (future.biomass <= 0).any():
        caption += f" The stock cannot supply this catch past {future.years[np.argmax(future.biomass <= 0)] - 1}."
    alt = f"Projected biomass reaches {significant(max(future.biomass[-1], 0))} {stock.unit} in {future.years[-1]}."
    settings = {f"Constant catch ({stock.unit})": number(catch)}
    return fit_exhibit(
        result, "Projection", _path_table(result, future), caption, figure=plot.figure(), alt=alt, settings=settings
    )
