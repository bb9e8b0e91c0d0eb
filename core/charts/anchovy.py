"""What only the anchovy page shows: the annex's results, the fits at length and the posterior."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .. import datasets
from ..assessment import growth
from ..assessment.anchovy import AnchovyModel
from ..assessment.fitting import Assessment
from ..assessment.sampling import FEWEST_EFFECTIVE, HIGHEST_RHAT, Posterior
from ..exhibit import Exhibit
from ..recruitment import Curve, printed_curve
from ..text import capitalised, number, percent, significant
from .assessment import estimates, fit_exhibit
from .evaluation_published import interval_figure
from .plot import Plot, log_axis
from .quantities import COMPONENTS, QUANTITIES
from .theme import BLUE, GREY, VERMILION, series_style

_CURVES = {"AR": Curve.RICKER, "AHS": Curve.HOCKEY_STICK}
_REGIME_YEARS = {
    "A2BH": ("1984–99", "2000–18"),
    "A3BH": ("1984–99", "2000–12", "2013–18"),
    "A2BHrtn": ("1984–99 and 2013–18", "2000–12"),
}
FIGURES = {
    "5": (
        "Figure 5: the curves for projection",
        [("ABH", 1), ("AR", 1), ("AHS", 1), ("A2BH", 2), ("A3BH", 3), ("A2BHrtn", 1)],
    ),
    "1": ("Figure 1: baseline", [("ABH", 1)]),
    "2": ("Figure 2: two regimes", [("A2BH", 1), ("A2BH", 2)]),
    "3": ("Figure 3: three regimes", [("A3BH", 1), ("A3BH", 2), ("A3BH", 3)]),
    "4": ("Figure 4: a return to the first", [("A2BHrtn", 1), ("A2BHrtn", 2)]),
}


def _published(title: str, table: pd.DataFrame, caption: str, part: str = "Table 1", **more: Any) -> Exhibit:
    return Exhibit(title, table, caption, "Published", f"{datasets.ANNEX_2020}, {part}", **more)


def _regime_name(model: str, regime: int) -> str:
    return f"{model}, {_REGIME_YEARS[model][regime - 1]}" if model in _REGIME_YEARS else model


def printed_quantities() -> dict[str, str]:
    present = set(datasets.load("annex_posteriors")["quantity"])
    return {name: label for name, label in QUANTITIES.items() if name in present}


def baseline_modes() -> dict[str, float]:
    rows = datasets.load("annex_posteriors").query("model == 'ABH'")
    return dict(zip(rows["quantity"], rows["mode"], strict=True))


def parameter_intervals(quantity: str) -> Exhibit:
    rows, label = datasets.load("annex_posteriors").query("quantity == @quantity"), QUANTITIES[quantity]
    caption = "Posterior medians and 95% intervals; a fixed value has none."
    if quantity in ("a", "b"):
        rows, caption = (
            rows[rows["model"] != "AR"],
            f"{caption} The Ricker curve's are in other units, and are left out.",
        )
    by_regime = rows.duplicated("model", keep=False)
    names = [
        _regime_name(m, r) if split else m for m, r, split in zip(rows["model"], rows["regime"], by_regime, strict=True)
    ]
    rows = rows.assign(name=names, other=rows["mode"])
    if rows["median"].isna().any():
        caption += " Where M varies by year, its range is drawn about its middle."
    if quantity == "recruitment_sd":
        caption += " AHS's (mode 0.67, median 0.25) looks misprinted."
    table = rows[["name", "mode", "median", "low", "high"]].set_axis(
        ["Model", "Mode", "Median", "2.5%", "97.5%"], axis=1
    )
    drawn = rows.assign(median=rows["median"].fillna((rows["low"] + rows["high"]) / 2))
    scale = log_axis(10, float(rows["high"].max())) if quantity in ("a", "b") else None
    caption += " A3BH's last mode of b, 0.006, is off the scale." if quantity == "b" else ""
    alt = f"Medians run from {rows['median'].min():g} to {rows['median'].max():g} across the tests."
    return _published(
        f"Anchovy sensitivity tests: {label}",
        table,
        caption,
        figure=interval_figure(drawn, label, other="Mode", x_axis=scale),
        alt=alt,
    )


def likelihood_table() -> Exhibit:
    printed = datasets.load("annex_objective").pivot_table(
        index="model", columns="component", values="value", sort=False
    )
    names = [name for name in COMPONENTS if name in printed][:8]
    changes = (printed - printed.loc["ABH"])[names].drop(index="ABH").rename(columns=COMPONENTS)
    shading = {str(name): (np.clip(-column, 0, 8) / 8).tolist() for name, column in changes.items()}
    caption = (
        "Each test less the baseline: below zero, and bluer, is a better fit. Tests with other priors differ in "
        "the whole objective for that reason too."
    )
    table = changes.reset_index(names="Model")
    return _published(
        "Anchovy sensitivity tests: fit against the baseline",
        table,
        caption,
        decimals=dict.fromkeys(shading, 1),
        shading=shading,
    )


def published_curves(figure: str, estimate: str = "mode") -> Exhibit:
    (title, curves), spawners = FIGURES[figure], np.linspace(0, 6000, 241)
    printed = datasets.load("annex_posteriors").set_index(["model", "regime", "quantity"])[estimate]
    plot, table = Plot("Spawner biomass (kt)", "Recruits (billion)"), {"Spawner biomass (kt)": spawners}
    for index, (model, regime) in enumerate(curves):
        a, b = (float(printed[model, regime, name]) for name in "ab")
        curve = _CURVES.get(model, Curve.BEVERTON_HOLT)
        if curve == Curve.RICKER:
            # Printed to one figure; steepness and capacity give it better.
            b = 1.25 * np.log(5 * printed[model, regime, "steepness"]) / printed[model, regime, "carrying_capacity"]
        table[f"{_regime_name(model, regime)} (billion)"] = recruits = printed_curve(curve, a, b, spawners)
        plot.line(spawners, recruits, _regime_name(model, regime), series_style(index))
    caption = f"Drawn from each parameter's printed {estimate}; the papers do not print the points."
    caption += " The Ricker shape comes from its steepness and capacity." if figure == "5" else ""
    alt = (
        f"{len(curves)} stock-recruit curves, reaching "
        f"{significant(max(column[-1] for column in list(table.values())[1:]))} billion recruits."
    )
    return _published(
        f"Anchovy stock-recruit curves. {title}", pd.DataFrame(table), caption, figure=plot.figure(), alt=alt
    )


def maturity_ogives(years: Sequence[int]) -> Exhibit:
    printed, lengths = (
        datasets.load("anchovy_maturity").set_index("year")["length_at_50_percent_cm"],
        np.linspace(6, 12, 61),
    )
    ogives = dict(zip(printed.index, 100 * growth.maturity(printed.to_numpy(), lengths), strict=True))
    plot = Plot("Length (cm)", "Mature (%)")
    for year, ogive in ogives.items():
        plot.line(
            lengths,
            ogive.round(1),
            ("Every year" if year == printed.index[0] else ""),
            GREY,
            line={"width": 1, "dash": "solid"},
            opacity=0.4,
            hoverinfo="skip",
        )
    for index, year in enumerate(years):
        plot.line(lengths, ogives[year], f"{year}: {number(printed[year], 2)} cm", series_style(index))
    table = pd.DataFrame({"Length (cm)": lengths, **{f"Mature, {year} (%)": ogive for year, ogive in ogives.items()}})
    alt = (
        f"Half are mature at {number(printed.min(), 1)} cm in {printed.idxmin()}, and at "
        f"{number(printed.max(), 1)} cm in {printed.idxmax()}."
    )
    return _published(
        "Anchovy maturity ogives, 1984–2019",
        table,
        "Drawn from each year's printed length at 50% maturity.",
        "Table A.3",
        figure=plot.figure(),
        alt=alt,
    )


def selectivity_chart(fit: Assessment, model: AnchovyModel) -> Exhibit:
    details, plot = fit.state.details, Plot("Length (cm)", "Selectivity")
    curves = {f"Catch, quarter {quarter + 1}": details["catch_selectivity"][quarter, :, 0] for quarter in range(3)}
    curves["Catch, quarters 3 and 4"] = curves.pop("Catch, quarter 3")
    curves["Survey trawl"] = details["survey_selectivity"][:, 0]
    for index, (name, curve) in enumerate(curves.items()):
        plot.line(growth.MIDPOINTS, curve, name, series_style(index))
    states = ("estimated" if known.any() else "held at assumed values" for known in (model.sampled, model.surveyed))
    caption = "After the annex's Figures 8 and 9. Commercial selectivity is {}; the survey's is {}.".format(*states)
    alt = "Commercial selectivity rises with length and then falls; the survey's rises and stays high."
    return fit_exhibit(
        fit,
        "selectivity at length",
        {"Length (cm)": growth.MIDPOINTS, **curves},
        caption,
        figure=plot.figure(),
        alt=alt,
    )


def length_fits(fit: Assessment, model: AnchovyModel) -> list[Exhibit]:
    details, sources = fit.state.details, {}
    if model.surveyed.any():
        sources["November survey"] = model.survey_lengths[model.surveyed], details["survey_lengths"][model.surveyed]
    for quarter, known in enumerate(model.sampled.T):
        if known.any():
            sources[f"catch, quarter {quarter + 1}"] = (
                model.catch_lengths[known, quarter],
                details["catch_lengths"][known, quarter],
            )
    found = []
    for name, samples in sources.items():
        observed, fitted = (100 * part.mean(axis=0).ravel() for part in samples)
        plot = Plot("Length (cm)", "Share of fish (%)", height=260)
        plot.bars(growth.MIDPOINTS, observed, "Observed", GREY._replace(pattern=""))
        plot.line(growth.MIDPOINTS, fitted, "Our fit", BLUE)
        table = {"Length (cm)": growth.MIDPOINTS, "Observed (%)": observed, "Fit (%)": fitted}
        alt = (
            "The largest gap between observed and fitted shares is "
            f"{number(np.abs(observed - fitted).max(), 1)} points."
        )
        caption = f"After the annex's Figure {8 if 'survey' in name else 10}: the mean of {len(samples[0])} years."
        found.append(fit_exhibit(fit, f"fit at length, {name}", table, caption, figure=plot.figure(), alt=alt))
    return found


def _chain_settings(posterior: Posterior) -> dict[str, str]:
    shown = {"Steps": number(posterior.steps), "Walkers": str(posterior.walkers), "Seed": str(posterior.seed)}
    return shown | ({} if posterior.converged else {"Warning": "the chains have not converged"})


def posterior_table(fit: Assessment, posterior: Posterior) -> Exhibit:
    modes = estimates(fit)
    draws = np.vstack([posterior.draws[name] for name in modes["name"].unique()])
    low, median, high = np.quantile(draws, [0.025, 0.5, 0.975], axis=1)
    table = {"Quantity": modes["Quantity"], "Mode": modes["Our fit"], "Median": median, "2.5%": low, "97.5%": high}
    caption = "The joint mode understates the recruitment spread, as it does in the annex; the posterior does not."
    return fit_exhibit(fit, "posterior", table, caption, settings=_chain_settings(posterior))


def posterior_biomass(fit: Assessment, posterior: Posterior) -> Exhibit:
    low, median, high = np.quantile(posterior.draws["spawners"], [0.025, 0.5, 0.975], axis=1)
    plot = Plot("November", "Spawner biomass (kt)")
    plot.band(fit.years, low, high, "95% of draws", BLUE)
    plot.line(fit.years, median, "Median", BLUE)
    plot.line(fit.years, fit.intervals["spawners"].value, "Mode", VERMILION, line={"width": 2})
    table = {"Year": fit.years, "Median (kt)": median, "2.5% (kt)": low, "97.5% (kt)": high}
    alt = f"The median is lowest in {fit.years[median.argmin()]}, at {significant(median.min())} kt."
    return fit_exhibit(
        fit,
        "posterior spawner biomass",
        table,
        "On the true scale.",
        figure=plot.figure(),
        alt=alt,
        settings=_chain_settings(posterior),
    )


def convergence_table(fit: Assessment, posterior: Posterior) -> Exhibit:
    rows = posterior.diagnostics
    table = {
        "Parameter": rows["unknown"].map(capitalised),
        "Split R-hat": rows["rhat"],
        "Autocorrelation time (steps)": rows["autocorrelation"],
        "Effective samples": rows["effective"],
    }
    caption = (
        f"The worst of each group. We ask for R-hat below {HIGHEST_RHAT} and over {FEWEST_EFFECTIVE} effective "
        "samples; walkers are "
        f"not independent, so also prefer a run of 50 autocorrelation times. {percent(posterior.acceptance)} of "
        "moves were accepted."
    )
    return fit_exhibit(
        fit,
        "convergence of the sampler",
        table,
        caption,
        decimals=dict(zip(list(table)[1:], (3, 0, 0), strict=True)),
        settings=_chain_settings(posterior),
    )
