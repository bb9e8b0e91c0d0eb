"""The assessments' data and settings. Every page that uses a fit shares them, so a what-if runs through to each."""

from typing import Any

import streamlit as st

from core.assessment.anchovy_settings import CHOICES, NUMBERS, AnchovySettings
from core.assessment.fits import Settings, assess
from core.assessment.fitting import Assessment
from core.assessment.sardine import SECOND_PERIOD, SardineSettings
from core.assessment.series import Series, own_series
from core.reading.assessment_forms import ANCHOVY_LENGTHS, SERIES

from . import own_data
from .frame import Page


def series_inputs(page: Page, species: str, *, buttons: bool = True) -> Series:
    forms = {"data": (SERIES[species], "Use your own series")}
    if species == "anchovy":
        forms["lengths"] = ANCHOVY_LENGTHS, "Add length data"
    with page.hidden(not buttons):
        tables = {
            key: own_data.own_table(page.fit_inputs(species), f"{species}_{key}", *form) for key, form in forms.items()
        }
    named = {key: (own.name, own.table) for key, own in tables.items() if own}
    return own_series(species, named.get("data"), named.get("lengths"))


def sardine_mortality(page: Page) -> float:
    inputs, usual = page.fit_inputs("sardine"), SardineSettings.adult_mortality
    return inputs.number("sardine_adult_mortality", "Adult M (per year)", usual, 0.1, 3, step=0.1, width=160)


def sardine_settings(page: Page, mortality: float) -> SardineSettings:
    inputs = page.fit_inputs("sardine")
    later = inputs.number(
        "sardine_later_mortality", f"Adult M from {SECOND_PERIOD}", None, 0.1, 3, step=0.1, placeholder="The same"
    )
    cv = inputs.number("sardine_assumed_cv", "CV where none is given", SardineSettings.assumed_cv, 0.01, 2, step=0.01)
    return SardineSettings(
        mortality, later, cv, inputs.toggle("sardine_survey_weights", "Own weights for 2007 and 2008")
    )


def anchovy_form(page: Page) -> str:
    return page.fit_inputs("anchovy").select("anchovy_form", *CHOICES["form"], width=190)


def anchovy_settings(page: Page, form: str) -> AnchovySettings:
    inputs, usual = page.fit_inputs("anchovy"), AnchovySettings(form=form)
    values: dict[str, Any] = {}
    for name, about in NUMBERS.items():
        if usual.uses(name):
            values[name] = inputs.parameter(f"anchovy_{name}", about, getattr(usual, name))
    for name, (label, options) in CHOICES.items():
        if name != "form" and usual.uses(name):
            values[name] = inputs.select(f"anchovy_{name}", label, options, width=250)
    if usual.uses("plus_group"):
        values["plus_group"] = inputs.toggle("anchovy_plus_group", "Age 4 is a plus group", True)
    return AnchovySettings(form=form, **values)


def fitted(page: Page, series: Series, settings: Settings) -> Assessment:
    with page.progress("Fitting the assessment") as progress:
        return assess(series, settings, progress=progress)


def both_fits(page: Page) -> list[tuple[Series, Settings]]:
    """For pages that use the fits: the settings behind buttons, and all of the data."""
    with page.panel("Anchovy fit"):
        anchovy = anchovy_settings(page, anchovy_form(page))
    with page.panel("Sardine fit"):
        sardine = sardine_settings(page, sardine_mortality(page))
    return [
        (series_inputs(page, name, buttons=False), one) for name, one in (("anchovy", anchovy), ("sardine", sardine))
    ]


def follow_buttons(page: Page) -> None:
    with st.container(horizontal=True):
        for target, label in (
            ("predation_loss", "Follow this fit to the predation loss"),
            ("catch_ratios", "Follow it to the catch ratios"),
        ):
            if st.button(label, icon=":material/arrow_forward:", type="tertiary"):
                page.go_to(target, source="fit", data=None)
