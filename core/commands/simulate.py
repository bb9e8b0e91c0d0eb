"""Simulate what an anchovy harvest rule risks and yields (a reconstruction)."""

import argparse

from .output import print_exhibit, print_json, show_progress
from .tac import add_rule_arguments, chosen_rule


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_rule_arguments(parser)
    parser.add_argument("--no-catch", action="store_true", help="no catch from 2021")
    parser.add_argument("--simulations", type=int, default=1000, metavar="N")
    parser.add_argument("--seed", type=int, default=1, metavar="S")


def run(arguments: argparse.Namespace) -> int:
    from ..evaluation.futures import Setup, draw
    from ..evaluation.simulation import simulate
    from ..evaluation.statistics import outcome, statistics
    from ..harvest.parameters import rule_name

    setup, chosen = Setup(simulations=arguments.simulations, seed=arguments.seed), chosen_rule(arguments)
    rule, name = (None, "No catch") if arguments.no_catch else (chosen, rule_name(chosen))
    run = simulate(setup, draw(setup), rule, progress=show_progress)
    found, headline = statistics(run), outcome(run)
    show_progress(1)
    if not arguments.json:
        from ..charts.evaluation_runs import statistics_table

        print_exhibit(statistics_table(setup, rule, {name: (headline, found)}))
        return 0
    print_json(
        {
            "risk": headline.risk,
            "risk_se": headline.risk_se,
            "mean_catch_kt": headline.mean_catch,
            "mean_tac_kt": found["tac_kt"].value,
            "statistics": {key: statistic._asdict() for key, statistic in found.items()},
            "rule": name,
            "simulations": setup.simulations,
            "seed": setup.seed,
            "basis": "simulated by a reconstruction",
        }
    )
    return 0
