"""The parts that the sardine and anchovy pages have in common."""

from core.assessment.fitting import Assessment
from core.assessment.observations import SURVEYS
from core.assessment.series import Series, usual_last_year
from core.charts import assessment as charts
from core.text import number, span

from . import text
from .fit_inputs import follow_buttons
from .frame import Page
from .text import Headline


def last_year_input(page: Page, species: str, series: Series) -> int:
    years = {str(year): str(year) for year in series.years[::-1]}
    return int(page.select("last_year", "Last year", years, str(usual_last_year(species, series)), width=110))


def answer(page: Page, fit: Assessment) -> None:
    biomass, loss, last = fit.intervals["biomass"], fit.loss(), int(fit.years[-1])
    interval = (
        f"95% interval {number(biomass.low[-1], 0)} to {number(biomass.high[-1], 0)} kt. Not the published assessment."
    )
    eaten = f"With {fit.model.paper_weighting} weights. Mean catch: {number(fit.model.series.catch.mean(), 0)} kt."
    page.headline(
        Headline(f"Biomass, November {last}", f"{number(biomass.value[-1], 0)} kt", interval, "our fit"),
        Headline(
            f"Eaten a year, {span(int(fit.years[0]), last)}", f"{number(loss.value.mean(), 0)} kt", eaten, "our fit"
        ),
    )
    text.caveat(*fit.warnings())


def survey_fits(page: Page, fit: Assessment) -> None:
    surveys = [name for name in SURVEYS if name in fit.state.terms]
    page.show(*(charts.survey_fit(fit, name) for name in surveys))


def residuals(page: Page, fit: Assessment) -> None:
    page.show(*(charts.survey_residuals(fit, name) for name in SURVEYS if name in fit.state.terms))


def recruitment(page: Page, fit: Assessment) -> None:
    page.show(
        charts.stock_and_recruitment(fit),
        charts.recruitment_residuals(fit),
        charts.recruitment_residuals(fit, by_spawners=True),
    )


def predation(page: Page, fit: Assessment) -> None:
    page.show(charts.loss_chart(fit))
    follow_buttons(page)
    page.show(charts.annual_table(fit))
