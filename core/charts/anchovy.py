"""What only our anchovy fit shows: the fits at length and the posterior."""

import numpy as np

from ..assessment import growth
from ..assessment.anchovy import AnchovyModel
from ..assessment.fitting import Assessment
from ..assessment.sampling import FEWEST_EFFECTIVE, HIGHEST_RHAT, Posterior
from ..exhibit import Exhibit
from ..text import capitalised, number, percent, significant
from .assessment import estimates, fit_exhibit
from .plot import Plot
from .theme import BLUE, GREY, VERMILION, series_style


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
    caption = "The joint mode has a smaller recruitment spread than the posterior, as it does in the annex."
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
