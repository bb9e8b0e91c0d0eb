"""Calibrates three assumed values on Table 3's no-catch and CMPg columns, then tests the defaults on Table 4."""

from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from core import datasets
from core.evaluation.assumptions import CALIBRATED, Assumptions
from core.evaluation.futures import Setup, draw
from core.evaluation.searches import grid
from core.evaluation.simulation import simulate
from core.evaluation.statistics import statistics
from core.harvest.parameters import PRESETS

# Candidate, statistic, part of it, and the miss that counts as one unit.
TARGETS = [
    ("No catch", "risk", "value", 0.005),
    ("CMPg", "risk", "value", 0.005),
    ("CMPg", "catch_kt", "value", 2.5),
    ("No catch", "final_spawners_kt", "median", 230),
    ("CMPg", "final_spawners_kt", "median", 120),
    ("No catch", "lowest_spawners_kt", "median", 80),
    ("CMPg", "lowest_spawners_kt", "median", 33),
]
SIMULATIONS = 20_000


def calibrate() -> dict[str, float]:
    printed = datasets.load("omp_table_3").set_index(["candidate", "statistic"])
    start, low, high = np.array(list(CALIBRATED.values())).T

    def misses(values: np.ndarray) -> np.ndarray:
        # Not the seed of the test below.
        setup = Setup(
            assumptions=Assumptions(**dict(zip(CALIBRATED, values, strict=True))), simulations=SIMULATIONS, seed=99
        )
        futures = draw(setup)
        ours = {name: statistics(simulate(setup, futures, PRESETS.get(name))) for name in ("No catch", "CMPg")}
        found = [
            (getattr(ours[name][key], part) - printed.loc[(name, key), part]) / unit
            for name, key, part, unit in TARGETS
        ]
        # A weak pull to the starting values picks among equally good answers.
        return np.array([*found, *((values - start) / (high - low))])

    best = least_squares(misses, start, bounds=(low, high), diff_step=0.05, x_scale=high - low, xtol=1e-3)
    return dict(zip(CALIBRATED, best.x.round(2).tolist(), strict=True))


def test_on_table_4(assumptions: Assumptions) -> None:
    printed = datasets.load("omp_table_4")
    points = list(zip(printed["alpha"], printed["critical_biomass_kt"], strict=True))
    ours = grid(Setup(assumptions=assumptions, simulations=SIMULATIONS), PRESETS["CMPg"], points)
    for column in ("risk", "mean_catch_kt"):
        differences = ours[column] - printed[column]
        print(f"  {column}, ours less printed, over 28 cells: {differences.min():+.4f} to {differences.max():+.4f}")


if __name__ == "__main__":
    print("Calibrated:", calibrate())
    print("Shipped:   ", {name: getattr(Assumptions(), name) for name in CALIBRATED})
    test_on_table_4(Assumptions())
    print("With no calibration:")
    test_on_table_4(replace(Assumptions(), **{name: start for name, (start, _, _) in CALIBRATED.items()}))
