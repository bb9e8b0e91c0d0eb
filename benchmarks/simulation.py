"""Speed and memory of the simulation. Times are medians."""

from functools import partial
from itertools import count

import numpy as np

from core import datasets
from core.evaluation import searches
from core.evaluation.futures import QUANTITIES, YEARS, Setup, draw
from core.evaluation.simulation import simulate
from core.evaluation.statistics import statistics
from core.harvest.parameters import HarvestRule

from .report import finish, record
from .timing import peak_megabytes, seconds


def evaluation() -> None:
    # A new seed each time, so that no cache answers.
    rule, seeds = HarvestRule(), count()
    points = datasets.load("omp_table_4")[["alpha", "critical_biomass_kt"]].to_numpy().tolist()

    def run(simulations: int) -> None:
        setup = Setup(simulations=simulations, seed=next(seeds))
        statistics(simulate(setup, draw(setup), rule))

    for name, simulations, work, repeats, target in (
        ("1000 simulations with all statistics", 1000, partial(run, 1000), 50, 20),
        (
            "Table 4's grid at 1000 simulations",
            1000,
            lambda: searches.grid(Setup(seed=next(seeds)), rule, points),
            7,
            500,
        ),
        ("Tuning at 1000 simulations", 1000, lambda: searches.tune(Setup(seed=next(seeds)), rule, 0.15), 7, 300),
        ("100 000 simulations", 100_000, partial(run, 100_000), 3, 3000),
    ):
        numbers = (len(QUANTITIES) + 3 * (YEARS + 2)) * simulations
        time, drawing = seconds(work, repeats), seconds(partial(np.random.default_rng(1).standard_normal, numbers), 15)
        record(name, 1e3 * time, target, "ms", f"{time / drawing:.0f} x drawing its random numbers")
    record("100 000 simulations: peak memory", peak_megabytes(partial(run, 100_000)), 1000, "MB")


if __name__ == "__main__":
    evaluation()
    finish()
