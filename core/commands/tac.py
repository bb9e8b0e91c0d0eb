"""Look up the anchovy TAC that a survey result gives, and why."""

import argparse
from dataclasses import asdict

from ..harvest.lookup import Scenario, cautions, final_decision, initial_decision
from ..harvest.parameters import ADOPTED, PRESETS, HarvestRule, preset, rule_name
from ..harvest.rule import Season
from ..text import tonnes
from .output import print_json, print_table


def add_rule_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--preset", default=ADOPTED, metavar="NAME", help=f"{', '.join(PRESETS)} (default: {ADOPTED})")
    parser.add_argument("--alpha", type=float, metavar="A", help="the catch control parameter")
    parser.add_argument("--critical-biomass", type=float, metavar="KT")


def chosen_rule(arguments: argparse.Namespace) -> HarvestRule:
    return preset(arguments.preset, alpha=arguments.alpha, critical_biomass=arguments.critical_biomass)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--biomass", type=float, required=True, metavar="KT", help="the November survey")
    parser.add_argument("--recruits", type=float, metavar="BILLIONS", help="the recruit survey, for the final TAC")
    add_rule_arguments(parser)
    assumed = Season()
    for flag, default, unit, meaning in (
        ("--previous-tac", Scenario.previous_tac, "KT", "last year's final TAC"),
        ("--survey-start", assumed.survey_start, "MONTHS", "from 1 May to the recruit survey"),
        ("--recruit-catch", assumed.recruit_catch, "BILLIONS", "age 0 caught before it"),
        ("--adult-catch", assumed.adult_catch, "BILLIONS", "age 1 caught before it"),
    ):
        parser.add_argument(flag, type=float, default=default, metavar=unit, help=f"{meaning} (assumed: {default:g})")


def run(arguments: argparse.Namespace) -> int:
    season = Season(arguments.survey_start, arguments.recruit_catch, arguments.adult_catch)
    scenario = Scenario(chosen_rule(arguments), arguments.biomass, arguments.recruits, arguments.previous_tac, season)
    decisions = {"initial": initial_decision(scenario), "final": final_decision(scenario)}
    if arguments.json:
        answers = {
            f"{stage}_{key}": getattr(decision, key, None)
            for key in ("tac_kt", "clause", "reason")
            for stage, decision in decisions.items()
        }
        print_json(
            {**answers, "rule": asdict(scenario.rule), "inputs": scenario.observations(), "notes": cautions(scenario)}
        )
        return 0
    made = {stage: decision for stage, decision in decisions.items() if decision}
    print(f"{rule_name(scenario.rule)}, with last year's final TAC at {tonnes(scenario.previous_tac)}\n")
    rows = [(stage.capitalize(), tonnes(decision.tac_kt), decision.clause) for stage, decision in made.items()]
    print_table(["TAC", "Computed", "Set by"], rows, [False, True, False])
    print(
        "",
        *(f"{stage.capitalize()}: {decision.reason}" for stage, decision in made.items()),
        *cautions(scenario),
        sep="\n",
    )
    return 0
