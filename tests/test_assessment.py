from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core import predation
from core.assessment import catch_split, fitting, growth, lengths
from core.assessment.anchovy_settings import AnchovySettings
from core.assessment.fits import assess, build_model, loss_agreement
from core.assessment.fitting import find_mode
from core.assessment.outlook import outlook
from core.assessment.sampling import operating_model_draws, sample, split_rhat
from core.assessment.sardine import SardineSettings
from core.assessment.series import Series, as_in_the_sardine_paper, shipped_series
from core.assessment.simulated import simulate
from core.cohort import Weighting
from core.errors import InputError
from core.evaluation.futures import Setup
from core.evaluation.operating_models import from_draws
from core.evaluation.searches import outcomes
from core.harvest.parameters import HarvestRule

SARDINE, ANCHOVY = shipped_series("sardine").through(2009), shipped_series("anchovy")


def test_sardine_losses_agree_with_the_papers_table_3():
    level, correlation = loss_agreement(assess(SARDINE, SardineSettings()))
    assert abs(level - 1) < 0.15
    assert correlation >= 0.95


def test_the_2009_anchovy_form_follows_the_published_losses():
    fits = [assess(ANCHOVY.through(2009), AnchovySettings(form="2009", simple_bias=bias)) for bias in (1.0, 1.2)]
    levels, correlations = zip(*map(loss_agreement, fits), strict=True)
    assert min(correlations) >= 0.95
    # An independent trial fit gave these levels.
    assert levels == pytest.approx((1.35, 1.14), abs=0.03)


@pytest.mark.parametrize(
    ("series", "settings"),
    [(SARDINE, SardineSettings()), (ANCHOVY, AnchovySettings()), (ANCHOVY, AnchovySettings(form="2009"))],
    ids=["sardine", "anchovy", "anchovy 2009"],
)
def test_ten_jittered_starts_reach_the_same_mode(series, settings):
    fit = assess(series, settings)
    assert fit.warnings() == []
    for seed in range(10):
        again = find_mode(fit.model, jitter_seed=seed)
        assert again.objective == pytest.approx(fit.objective, abs=1e-3)
        assert again.intervals["biomass"].value == pytest.approx(fit.intervals["biomass"].value, rel=5e-3)


@pytest.mark.parametrize(("species", "settings"), [("sardine", SardineSettings()), ("anchovy", AnchovySettings())])
def test_simulated_full_data_are_recovered(species, settings):
    errors, covered = [], []
    for seed in range(8):
        series, truth = simulate(species, seed)
        fit = assess(series, settings)
        assert fit.converged
        errors += np.log(fit.intervals["biomass"].value / truth["biomass"]).tolist()
        for name in truth.keys() & {"biomass", "november_bias", "recruit_bias", "asymptotic_length", "growth_rate"}:
            covered += np.ravel(
                (fit.intervals[name].low <= truth[name]) & (truth[name] <= fit.intervals[name].high)
            ).tolist()
    assert abs(np.mean(errors)) < 0.08
    assert np.std(errors) < 0.2
    assert np.mean(covered) > 0.88


def test_all_five_anchovy_likelihoods_are_used_when_their_data_are_given():
    terms = assess(simulate("anchovy", 0).series, AnchovySettings()).state.terms
    assert {"november_survey", "egg_survey", "recruit_survey", "survey_lengths", "catch_lengths"} <= terms.keys()


@pytest.mark.parametrize("weighting", list(Weighting))
def test_the_fits_loss_is_the_calculators(weighting):
    fit = assess(SARDINE, SardineSettings(survey_weights=True))
    history, weights = fit.state.history, fit.state.weights[..., 0]
    rows = [
        (
            year,
            age,
            history.numbers[row, age, 0],
            weights[row, age],
            history.mortality[row, age, 0],
            *history.catches[row, :, age, 0],
        )
        for row, year in enumerate(fit.years)
        for age in range(6)
    ]
    fates = predation.cohort_fates(
        pd.DataFrame(rows, columns=[*predation.STATE, *predation.QUARTERLY_CATCH]), weighting
    )
    assert predation.annual_loss(fates)["loss_kt"].tolist()[:-1] == pytest.approx(fit.loss(weighting).value[:-1])


def test_the_whole_catch_is_taken():
    fit = assess(SARDINE, SardineSettings())
    weight_caught = fit.model.fishery.yield_per_fish.sum(axis=2) / fit.model.fishery.selectivity.sum(axis=1)
    assert (fit.state.history.catches * weight_caught).sum(axis=(1, 2, 3)) == pytest.approx(SARDINE.catch)


def test_a_missing_survey_is_left_out_not_filled_in():
    table = SARDINE.table.copy()
    table.loc[table["year"] == 1995, "november_survey_kt"] = np.nan
    fit, full = assess(replace(SARDINE, table=table), SardineSettings()), assess(SARDINE, SardineSettings())
    assert len(fit.state.terms["november_survey"].residuals) == 25
    assert fit.intervals["biomass"].log_sd[11] > 1.1 * full.intervals["biomass"].log_sd[11]


def test_a_higher_m_raises_the_loss():
    base, higher = (assess(SARDINE, SardineSettings(m)).loss().value.sum() for m in (0.8, 1.0))
    assert 1.1 < higher / base < 1.3


@pytest.mark.parametrize(
    "changes",
    [
        *({"curve": curve} for curve in ("ricker", "hockey-stick")),
        *({"regimes": regimes} for regimes in ("two", "three", "return")),
        *({"varying": group} for group in ("juvenile", "adult")),
        {"mortality_step": 0.3},
        {"plus_group": False},
        {"juvenile_mortality": 1.5},
    ],
    ids=str,
)
def test_anchovy_alternatives_converge_and_differ(changes):
    fit = assess(ANCHOVY, AnchovySettings(**changes))
    assert fit.converged
    assert abs(fit.objective - assess(ANCHOVY, AnchovySettings()).objective) > 1e-3


def test_a_bound_or_a_failure_is_reported(monkeypatch):
    assert "ends on a bound" in " ".join(assess(ANCHOVY, AnchovySettings(regimes="three")).warnings())
    monkeypatch.setattr(fitting, "_MAX_EVALUATIONS", 2)
    assert "did not converge" in find_mode(build_model(ANCHOVY, AnchovySettings())).warnings()[0]


def test_unusable_series_name_the_cause():
    with pytest.raises(InputError, match="Too few surveys"):
        ANCHOVY.through(1986)
    with pytest.raises(InputError, match="no row for 1990"):
        Series("gap", ANCHOVY.table[ANCHOVY.years != 1990])


def test_growth_and_priors_match_the_annex():
    sizes = growth.sizes(lengths.stated_values(), growth.maturity(np.array([8.75])))
    assert sizes.at_length.sum(axis=1) == pytest.approx(1)
    assert sizes.weight[1, 0] == pytest.approx(10.4, abs=0.1)
    assert sizes.catch_selectivity.max(axis=1) == pytest.approx(1)
    assert growth.maturity(np.array([8.75]))[0, growth.MIDPOINTS == 8.75] == 0.5
    # The annex prints 10.79 for this prior.
    assert assess(ANCHOVY, AnchovySettings()).state.terms["initial_numbers_prior"].value == pytest.approx(
        10.79, abs=0.1
    )


def test_outlook():
    then, later = outlook(as_in_the_sardine_paper(), SardineSettings()), outlook(SARDINE, SardineSettings())
    assert (then.year, later.year) == (2009, 2010)
    assert abs(then.expected_survey - 513) < 2 * 163
    assert then.survey_log_sd > then.se / then.expected_survey
    assert 0 < then.chance_below < 0.2


def test_sampling_is_seeded_says_when_it_is_too_short_and_feeds_the_evaluation():
    series, settings = ANCHOVY.through(1999), AnchovySettings()
    first, again = (sample(series, settings, 300, 1) for _ in range(2))
    assert (first.draws["biomass"] == again.draws["biomass"]).all()
    assert not first.converged
    fit = assess(series, settings)
    assert np.median(first.draws["november_bias"]) == pytest.approx(fit.value("november_bias"), rel=0.12)
    model = from_draws("posterior", operating_model_draws(fit.model, first))
    assert "risk_threshold" in model.draws
    assert 0 < outcomes(Setup(model, simulations=200), [HarvestRule()])[0].risk < 1


def test_split_rhat():
    chain = np.random.default_rng(1).standard_normal((400, 8, 2))
    chain[:, :4, 1] += 2
    mixed, stuck = split_rhat(chain)
    assert mixed < 1.01
    assert stuck > 1.3


def test_catch_split_follows_appendix_a():
    rows = pd.DataFrame(
        [
            (2008, 11, 10, 3e8, 5),
            (2008, 11, 15.5, 1e8, 5),
            (2009, 1, 15, 1e7, 1),
            (2009, 13, 12, 6e7, 1),
            (2009, 13, 18, 0, 1),
        ],
        columns=["year", "month", "length", "number", "tonnage_kt"],
    )
    juvenile = 5000 * 3 * 10.25**3.075 / (3 * 10.25**3.075 + 15.75**3.075)
    months = catch_split.by_month(rows)
    assert months[["juvenile_t", "adult_t", "balance_t"]].to_numpy() == pytest.approx(
        np.array([[juvenile, 5000 - juvenile, 0], [1000, 0, 0]])
    )
    assert catch_split.by_quarter(months).to_numpy() == pytest.approx(
        np.array([[2009, 1, 1 + juvenile / 1000, 5 - juvenile / 1000, 2]])
    )
    assert catch_split.recruit_catch(rows, 12).iloc[0][["billion", "whole_tonnage_billion"]].tolist() == pytest.approx(
        [0.06, 0.06]
    )
    with pytest.raises(InputError, match="Month 11 of 2008 needs one landed tonnage"):
        catch_split.by_month(rows.assign(tonnage_kt=range(1, 6)))
