"""Simulate what an anchovy harvest rule risks and yields (a reconstruction)."""

import argparse
from dataclasses import replace
from typing import TYPE_CHECKING

from ..errors import InputError
from ..harvest.parameters import ADOPTED, PARAMETERS, HarvestRule, preset_name, rule_name
from ..text import listing
from . import flags, rule_flags
from .output import print_exhibit, print_json, show_progress

if TYPE_CHECKING:
    from ..evaluation.assumptions import Assumptions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    rule_flags.add_arguments(parser)
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument("--no-catch", action="store_true", help="no catch from 2021")
    instead.add_argument("--tune", type=flags.number("", 0, 1), metavar="RISK", help="first tune α to this risk")
    parser.add_argument(
        "--assume", action="append", default=[], metavar="NAME=VALUE", help="change an assumption; repeatable"
    )
    parser.add_argument("--simulations", type=flags.whole, metavar="N", help="default: as on the page")
    parser.add_argument("--seed", type=flags.whole, metavar="S", help="default: as on the page")


def _assumptions(arguments: argparse.Namespace) -> tuple["Assumptions", list[str]]:
    """With a caution for each value that is probably mistyped."""
    from ..evaluation.assumptions import ASSUMPTIONS, Assumptions
    from ..reading.typed import read_number

    usual, changes, cautions = Assumptions().as_for(preset_name(arguments.preset or arguments.rule or ADOPTED)), {}, []
    for name, _, value in (given.partition("=") for given in arguments.assume):
        if name == "fixed_initial_tac":
            if value not in ("0", "1"):
                raise InputError(f"{name} must be 0 or 1.")
            usual = replace(usual, fixed_initial_tac=value == "1")
        elif name in ASSUMPTIONS:
            about = ASSUMPTIONS[name].parameter
            changes[name] = read_number(about.label, value, about.unit, about.low, about.high)
            cautions.append(about.caution(changes[name], getattr(usual, name)))
        else:
            raise InputError(f"There is no assumption {name!r}. Choose {listing([*vars(usual)], 'or')}.")
    return usual.changed(changes), cautions


def run(arguments: argparse.Namespace) -> int:
    from ..charts import evaluation_sensitivity as sureness
    from ..charts.evaluation_runs import statistics_table
    from ..evaluation.futures import Setup
    from ..evaluation.operating_models import Anchovy
    from ..evaluation.simulation import simulate
    from ..evaluation.statistics import outcome, statistics
    from ..evaluation.tuning import tune

    chosen, tuned = rule_flags.chosen(arguments), None
    if not isinstance(chosen, HarvestRule):
        raise InputError("The anchovy's operating model runs only the anchovy rules. Choose one with --preset.")
    assumed, notes = _assumptions(arguments)
    notes += [PARAMETERS[name].caution(getattr(chosen, name)) for name in ("alpha", "critical_biomass")]
    given = {name: value for name in ("simulations", "seed") if (value := getattr(arguments, name)) is not None}
    setup = Setup(Anchovy(assumptions=assumed), **given)
    if arguments.tune is not None:
        tuned = tune(setup, chosen, arguments.tune, progress=show_progress)
        notes.append(f"Tuned α: {sureness.tuned_value(tuned)}. {sureness.tuning_note(tuned, arguments.tune)}")
        if tuned.reached and not tuned.at_limit:
            notes.append(sureness.tuning_caution(setup, chosen, tuned))
        chosen = replace(chosen, alpha=tuned.value)
    rule, name = (None, "No catch") if arguments.no_catch else (chosen, rule_name(chosen))
    run = simulate(setup, rule, progress=show_progress)
    found, headline = statistics(setup.model, run), outcome(run)
    notes = [sureness.level_caution(setup, rule, headline.risk), *filter(None, notes)]
    show_progress(1)
    if not arguments.json:
        print_exhibit(statistics_table(setup, rule, {name: (headline, found)}), notes)
        return 0
    print_json(
        {
            "risk": headline.risk,
            "risk_se": headline.risk_se,
            "mean_catch_kt": headline.mean_catch,
            "mean_tac_kt": found["tac_kt"].value,
            "statistics": {key: statistic._asdict() for key, statistic in found.items()},
            "tuned": tuned and {key: getattr(tuned, key) for key in ("value", "low", "high", "reached", "at_limit")},
            "rule": name,
            "simulations": setup.simulations,
            "seed": setup.seed,
            "basis": "simulated by a reconstruction",
            "notes": notes,
        }
    )
    return 0
