from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core import datasets
from core.errors import InputError
from core.evaluation import searches
from core.evaluation.assumptions import CALIBRATED, Assumptions
from core.evaluation.futures import Setup, draw
from core.evaluation.operating_models import from_draws, operating_model, recommended, reproducible
from core.evaluation.simulation import simulate
from core.evaluation.statistics import depletion, outcome, quantiles, statistics
from core.harvest.lookup import Scenario
from core.harvest.parameters import PRESETS, preset

CMPG = PRESETS["CMPg"]


def test_table_4_which_took_no_part_in_the_calibration():
    printed = datasets.load("omp_table_4")
    ours = searches.grid(Setup(simulations=20_000), CMPG, printed[["alpha", "critical_biomass_kt"]].to_numpy().tolist())
    assert len(ours) == 28
    assert (ours["risk"] - printed["risk"]).abs().max() < 0.01
    assert (ours["mean_catch_kt"] - printed["mean_catch_kt"]).abs().max() < 5


def test_at_most_three_values_are_calibrated_and_within_their_ranges():
    assert len(CALIBRATED) <= 3
    assert all(low <= getattr(Assumptions, name) <= high for name, (_, low, high) in CALIBRATED.items())


def test_uncalibrated_it_matches_an_independent_reconstruction():
    assumed = Assumptions(**{name: start for name, (start, _, _) in CALIBRATED.items()})
    found = searches.outcomes(Setup(assumptions=assumed, simulations=10_000), [None, CMPG, PRESETS["CMPi"]])
    assert [one.risk for one in found] == pytest.approx([0.034, 0.208, 0.167], abs=0.008)
    assert [one.mean_catch for one in found] == pytest.approx([0, 264, 261], abs=4)


@pytest.mark.parametrize("name", ["ABH", "AR", "AHS", "A4", "AM2"])
def test_without_noise_or_catch_the_stock_settles_at_carrying_capacity(name):
    setup = Setup(operating_model(name), simulations=40)
    futures = draw(setup, years=600)
    run = simulate(setup, replace(futures, recruitment=np.ones_like(futures.recruitment)), None)
    assert run.spawners[-1] == pytest.approx(run.parameters["carrying_capacity"], rel=1e-3)


def test_a_rule_that_never_fishes_leaves_depletion_at_1():
    setup = Setup(assumptions=Assumptions(initial_tac_2021=0), simulations=200)
    futures = draw(setup)
    closed = simulate(setup, futures, preset(alpha=0, stable_tac=0, maximum_cut=1))
    assert depletion(closed.spawners, simulate(setup, futures, None).spawners) == pytest.approx(1)
    assert np.median(depletion(simulate(setup, futures, CMPG).spawners, closed.spawners)[-1]) < 0.8


def test_the_simulation_uses_the_lookup_pages_rule_and_keeps_tac_and_catch_apart():
    setup = Setup(simulations=300)
    run = simulate(setup, draw(setup), CMPG)
    assert (run.initial_tac[2] == 299.7).all()
    for survey, previous, tac in zip(run.survey[5, :40], run.final_tac[5], run.initial_tac[6], strict=False):
        assert Scenario(CMPG, survey, previous_tac=previous).initial.tac == pytest.approx(tac)
    assert (run.catch <= run.final_tac + 1e-9).all()
    assert (run.catch < run.final_tac - 1).any()


def test_draws_pass_through_the_printed_intervals():
    drawn = draw(Setup(simulations=50_000)).parameters
    for name, printed in (
        ("carrying_capacity", (2003, 3318, 6717)),
        ("steepness", (0.29, 0.5, 0.91)),
        ("risk_threshold", (280, 480, 811)),
    ):
        assert np.quantile(drawn[name], [0.025, 0.5, 0.975]) == pytest.approx(printed, rel=0.015)


def test_the_monte_carlo_error_matches_the_spread_over_seeds():
    found = [searches.outcomes(Setup(simulations=300, seed=seed), [CMPG])[0] for seed in range(60)]
    assert np.std([one.risk for one in found]) == pytest.approx(np.mean([one.risk_se for one in found]), rel=0.25)


def test_a_seed_repeats_and_every_printed_statistic_is_computed():
    setup = Setup(simulations=3000, seed=7)
    first, again = (statistics(simulate(setup, draw(setup), CMPG)) for _ in range(2))
    assert str(first) == str(again)
    for _, name, *printed in datasets.load("omp_table_3").query("candidate == 'CMPg'").itertuples(index=False):
        assert np.isnan(first[name]).tolist() == np.isnan(printed).tolist()
    assert sum(one.value for name, one in first.items() if name.startswith("metarule")) == pytest.approx(1)
    assert first["final_spawners_kt"].median == pytest.approx(1224, rel=0.1)


def test_quantiles_are_numpys():
    values = np.random.default_rng(1).random((4, 37))
    assert quantiles(values, (0, 0.05, 0.5, 1)) == pytest.approx(np.quantile(values, (0, 0.05, 0.5, 1), axis=1))


def test_tuning():
    setup = Setup()
    found = searches.tune(setup, CMPG, 0.17)
    here, next_up = searches.outcomes(setup, [replace(CMPG, alpha=found.alpha + step) for step in (0, 0.001)])
    assert found.reached
    assert found.outcome.risk == here.risk <= 0.17 < next_up.risk
    unreachable = searches.tune(setup, CMPG, 0.02)
    # The paper gives 10.1% as the lowest risk at a Critical Biomass of 600 kt.
    assert (unreachable.reached, unreachable.outcome.risk) == (False, pytest.approx(0.101, abs=0.015))
    assert searches.tune(setup, CMPG, 0.9).at_limit


def test_the_frontier():
    table = pd.DataFrame({"risk": [0.1, 0.2, 0.2, 0.3], "mean_catch_kt": [100.0, 150, 200, 190]})
    assert searches.is_efficient(table).tolist() == [True, False, True, False]


def test_robustness_covers_the_recommended_models():
    found = searches.robustness(Setup(simulations=300), {"rule": CMPG, "none": None})
    assert len(recommended()) == 16
    assert list(found) == reproducible()
    assert len({rules["rule"].risk for rules in found.values()}) == len(found) == 14
    assert all(rules["none"].risk < rules["rule"].risk for rules in found.values())
    with pytest.raises(InputError, match="ADD is not reproducible"):
        operating_model("ADD")


def test_own_draws_replace_ours():
    setup = Setup(from_draws("mine", pd.DataFrame({"carrying_capacity": [900.0, 1100.0]})), simulations=500)
    run = simulate(setup, draw(setup), CMPG)
    assert run.parameters["carrying_capacity"].mean() == 1000
    assert outcome(run).risk > 0.5
