"""The anchovy assessment: the annex's results, and our own fit to what is public."""

import streamlit as st

from core import datasets
from core.assessment.anchovy import AnchovyModel
from core.assessment.fitting import Assessment
from core.assessment.sampling import MAX_STEPS, USUAL_STEPS, operating_model_draws, sample
from core.charts import anchovy as charts
from core.charts import anchovy_published, assessment, sources
from core.errors import InputError
from core.meeting.model import OwnTable
from core.memo import fingerprint
from pages.widgets import assessment_views as views
from pages.widgets import fit_inputs, own_data, text
from pages.widgets.frame import Page, row, run_page
from pages.widgets.inputs import Inputs


def annex_model(fit: Assessment) -> AnchovyModel:
    if not isinstance(fit.model, AnchovyModel):
        raise InputError("The simple 2009 form has no lengths and is not sampled. Choose the annex model for this tab.")
    return fit.model


def lengths(page: Page, fit: Assessment) -> None:
    model = annex_model(fit)
    fits = charts.length_fits(fit, model)
    if not fits:
        text.caveat("There are no length data, so growth and selectivity stay at stated values.")
    page.show(*fits[:1], charts.selectivity_chart(fit, model), *fits[1:])


def posterior(page: Page, fit: Assessment) -> None:
    model = annex_model(fit)
    with (inputs := row()):
        steps = page.whole("steps", "Steps for each walker", USUAL_STEPS, 100, MAX_STEPS, step=2000)
        seed = page.whole("seed", "Seed", 1, 0, 2**32 - 1, width=120)
        request = model.series, model.settings, steps, seed
        start = st.button("Sample the posterior", type="primary")
    if start:
        with page.progress("Sampling. Changing an input stops it.") as progress:
            st.session_state.posterior = fingerprint(request), sample(*request, progress=progress)
    made_for, found = st.session_state.get("posterior", (None, None))
    if found is None or made_for != fingerprint(request):
        text.small("Sampling takes about a minute on the public series, and several with length data.")
        return
    if not found.converged:
        text.caveat("The chains have not converged. Run more steps before you rely on these draws.")
    if inputs.button("Use as the operating model", icon=":material/arrow_forward:"):
        name = "our anchovy posterior" + (" (not converged)" if not found.converged else "")
        own_data.use(Inputs("rule_evaluation", [], []), "draws", OwnTable(name, operating_model_draws(model, found)))
        page.go_to("rule_evaluation")
    page.show(
        charts.posterior_table(fit, found), charts.posterior_biomass(fit, found), charts.convergence_table(fit, found)
    )


def printed_results(page: Page) -> None:
    options = {
        "intervals": "Parameters",
        "fit": "Fit",
        "tests": "Recommended",
        "curves": "Curves",
        "maturity": "Maturity",
    }
    quiet = {"label_visibility": "collapsed"}
    with (inputs := row()):
        view = page.segments("published", "Published result", options, None, **quiet)
    if view == "intervals":
        with inputs:
            quantity = page.select(
                "quantity", "Quantity", anchovy_published.printed_quantities(), "spawners_2019", width=320, **quiet
            )
        page.show(anchovy_published.parameter_intervals(quantity))
    elif view == "fit":
        page.show(anchovy_published.likelihood_table())
    elif view == "tests":
        page.show(sources.dataset_table("annex_models"))
    elif view == "curves":
        with inputs:
            figure = page.select(
                "figure",
                "Figure",
                {key: title for key, (title, _) in anchovy_published.FIGURES.items()},
                None,
                width=300,
                **quiet,
            )
            estimate = page.segments("estimate", "Estimate", {"mode": "Mode", "median": "Median"}, None, **quiet)
        page.show(anchovy_published.published_curves(figure, estimate))
    else:
        years = {str(year): str(year) for year in datasets.load("anchovy_maturity")["year"]}
        with inputs:
            chosen = page.several("ogives", "Years", years, ["1996", "2019"], **quiet)
        page.show(anchovy_published.maturity_ogives([int(year) for year in chosen]))


def draw(page: Page) -> None:
    with row():
        form = fit_inputs.anchovy_form(page)
        last_year = views.last_year_input(page, "anchovy", fit_inputs.series_inputs(page, "anchovy", buttons=False))
        with page.panel("Settings"):
            settings = fit_inputs.anchovy_settings(page, form)
        everything = fit_inputs.series_inputs(page, "anchovy")
    fit = fit_inputs.fitted(page, everything.through(last_year), settings)
    views.answer(page, fit)

    def estimates() -> None:
        table = assessment.estimates_table(fit, anchovy_published.baseline_modes(), "Published baseline, to 2019")
        page.show(table, assessment.assumptions_table(fit), assessment.objective_table(fit))

    page.tabs(
        {
            "fit": ("Fit", lambda: views.survey_fits(page, fit)),
            "residuals": ("Residuals", lambda: views.residuals(page, fit)),
            "recruitment": ("Recruitment", lambda: views.recruitment(page, fit)),
            "predation": ("Predation", lambda: views.predation(page, fit)),
            "lengths": ("Lengths", lambda: lengths(page, fit)),
            "estimates": ("Estimates and assumptions", estimates),
            "posterior": ("Posterior", lambda: posterior(page, fit)),
            "published": ("Published", lambda: printed_results(page)),
        }
    )


run_page("anchovy", draw)
