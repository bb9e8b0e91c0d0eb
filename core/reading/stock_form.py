"""The form for a stock's catch and surveys, each of which may have its own column of years."""

import numpy as np
import pandas as pd

from .. import datasets
from ..errors import InputError
from . import limits
from . import vocabulary as words
from .form import Column, Field, Form, Kind
from .joining import check_keys, drop_zero_surveys, refuse

_LARGEST_CV = 3.0
_NOT_A_NAME = {*words.YEAR, *words.CV, *words.STANDARD_ERROR, "t", "kt", "of", "de", "survey", "%"}


def _partner(column: Column, candidates: list[Column]) -> Column | None:
    """The candidate that shares most of the column's name or, failing that, stands nearest before it."""
    order = column.table.columns.index
    nearby = [other for other in candidates if other.table is column.table]
    name = set(words.normalised(column.raw.heading).split()) - _NOT_A_NAME

    def closeness(other: Column) -> tuple[int, bool, int]:
        gap = order(column.raw) - order(other.raw)
        return len(name & set(words.normalised(other.raw.heading).split())), gap > 0, -abs(gap)

    return max(nearby, key=closeness, default=None)


def _year_column(column: Column, columns: list[Column]) -> Column:
    own = [other for other in columns if other.table is column.table]
    years = [other for other in own if other.has_role("year")]
    if not years:
        raise InputError(f"{column.table.sheet.name} has no column of years.")
    if own[-1] in years and own[0] not in years:
        return next(other for other in own[own.index(column) :] if other in years)
    return _partner(column, years) or years[0]


def _by_year(years: Column, values: np.ndarray) -> "pd.Series[float]":
    known = ~np.isnan(values)
    check_keys([years], known)
    return pd.Series(values[known], index=years.values[known].astype(int)).sort_index()


def _cv(error: Column, survey: Column, notes: list[str]) -> np.ndarray:
    """A standard error is on the log scale if it is small beside the survey, and otherwise in the survey's unit."""
    seen = ~np.isnan(survey.values)
    cv = np.where(seen, error.converted, np.nan)
    if error.has_role("se") and (cv > 0).any():
        typical, size = np.nanmedian(cv), np.nanmedian(survey.values)
        if typical < _LARGEST_CV and typical < size / 50:
            notes.append(f"“{error.name}” was taken as the standard error of log “{survey.name}”, so as its CV.")
        elif typical >= _LARGEST_CV or "log" not in words.normalised(error.name).split():
            if typical < 1:
                raise InputError(f"Is “{error.name}” a CV, or a standard error in the survey's unit? Give it as a CV.")
            own_unit = words.stated_unit(error.raw.heading, words.MASS)
            cv = cv * own_unit.size / survey.converted if own_unit else cv / survey.values
            notes.append(f"“{error.name}” was divided by “{survey.name}” to give its CV.")
    refuse(
        error,
        cv > _LARGEST_CV,
        f"a CV above {_LARGEST_CV:g} is not likely; if it is a percentage, put % in the heading",
    )
    return cv


def _survey_cvs(columns: list[Column], notes: list[str]) -> dict[Column, np.ndarray]:
    surveys = [column for column in columns if column.has_role("survey")]
    cvs: dict[Column, np.ndarray] = {}
    for error in sorted((c for c in columns if c.has_role("cv", "se")), key=lambda c: not c.has_role("cv")):
        # Surveys and catches that are not in use still own their errors.
        rivals = [Column("", error.table, raw) for raw in error.table.columns if _is_quantity(raw.heading)]
        owner = _partner(
            error, [*surveys, *(rival for rival in rivals if all(rival.raw is not s.raw for s in surveys))]
        )
        if owner in surveys and owner is not None and owner not in cvs:
            cvs[owner] = _cv(error, owner, notes)
            notes.append(f"“{error.name}” goes with “{owner.name}”.")
        else:
            notes.append(f"“{error.name}” goes with no survey in use.")
    return cvs


def _is_quantity(heading: str) -> bool:
    text = words.normalised(heading)
    named = words.position(text, (*words.SURVEY, *words.CATCH)) is not None
    return named and words.position(text, (*words.CV, *words.STANDARD_ERROR, "year")) is None


def _catch_series(catch: Column, years: Column, surveyed: np.ndarray, size: float) -> "pd.Series[float]":
    check_keys([years], ~np.isnan(years.values) | ~np.isnan(catch.values))
    assert catch.unit is not None
    series = _by_year(years, catch.values * (catch.unit.size / size))
    if series.empty:
        raise InputError(f"“{catch.name}” holds no catch.")
    # A blank catch beside a survey is a gap, not the years before the fishery.
    first = int(years.values[np.isin(years.values, surveyed)].min(initial=series.index[0]))
    series = series.reindex(range(first, max(series.index[-1], surveyed.max()) + 1))
    for year in series.index[:-1][series.iloc[:-1].isna()]:
        refuse(catch, years.values == year, f"the catch for {year} is missing; write 0 if nothing was caught")
        later = np.where(years.values > year, years.values, np.inf)
        place = years.raw.place(int(np.argmin(later) if np.isfinite(later).any() else np.nanargmax(years.values)))
        raise InputError(f"{place}: there is no row for {year}, so its catch is missing.")
    return series


def _build(columns: list[Column], notes: list[str]) -> pd.DataFrame:
    catch = next(column for column in columns if column.has_role("catch"))
    surveys = [column for column in columns if column.has_role("survey")]
    limits.check_limit("The stock", len(surveys), limits.MAX_SURVEYS, "surveys")
    for survey in surveys:
        drop_zero_surveys(survey, notes)
    cvs, unit = _survey_cvs(columns, notes), surveys[0].unit
    assert unit is not None
    parts = []
    for place, survey in enumerate(surveys):
        years = _year_column(survey, columns)
        values = _by_year(years, survey.values * ((survey.unit or unit).size / unit.size))
        cv = _by_year(years, cvs[survey]) if survey in cvs else np.nan
        repeated = any(other.name == survey.name for other in surveys[:place])
        name = f"{survey.name} ({place + 1})" if repeated else survey.name
        parts.append(pd.DataFrame({"survey": values, "cv": cv}).assign(survey_name=name))
    if all(part.empty for part in parts):
        raise InputError("The survey columns hold no values above zero.")
    surveyed = np.concatenate([part.index.to_numpy(dtype=int) for part in parts])
    catches = _catch_series(catch, _year_column(catch, columns), surveyed, unit.size)
    if early := sum(int((part.index < catches.index[0]).sum()) for part in parts):
        notes.append(f"{early} survey values from before the first catch, in {catches.index[0]}, were left out.")
    rows = [
        part.reindex(catches.index).assign(year=catches.index, catch=catches, survey_name=part["survey_name"].iloc[0])
        for part in parts
        if not part.empty
    ]
    return pd.concat(rows, ignore_index=True).assign(unit=unit.name)[
        ["year", "catch", "survey_name", "survey", "cv", "unit"]
    ]


def _template() -> pd.DataFrame:
    table = datasets.load("horse_mackerel").query("series == 'both'").drop(columns="series")
    return table.set_axis(["Year", "Catch (t)", "Survey (kt)"], axis=1).assign(**{"Survey CV": np.nan})


STOCK = Form(
    "Catch and surveys",
    "A year, a catch and one or more survey columns, each with a CV column if there is one. Catch and "
    "surveys may be in "
    "separate files. The template holds the published horse mackerel series.",
    (
        Field("year", "Year", (words.YEAR,), Kind.YEAR, required=True, many=True),
        Field("catch", "Catch", (words.CATCH,), units=words.MASS, required=True),
        Field("survey", "Survey", (words.SURVEY,), units=words.MASS, required=True, many=True),
        Field("cv", "Survey CV", (words.CV,), units=words.FRACTION, many=True, priority=1),
        Field("se", "Survey standard error", (words.STANDARD_ERROR,), many=True, priority=0.5),
    ),
    _build,
    _template,
    default_mass="t",
)
