"""Speed of the harvest rules. Times are medians."""

from functools import partial

import numpy as np

from core.harvest.lookup import Scenario
from core.harvest.parameters import HarvestRule
from core.harvest.questions import final_map

from .report import finish, record
from .timing import seconds


def lookups() -> None:
    grid = np.linspace(0, 1, 200)
    mapped = partial(final_map, Scenario(HarvestRule(), 650), 1500 * grid, 250 * grid)
    record("200 x 200 final-TAC map", 1e3 * seconds(mapped, 100), 10, "ms")


if __name__ == "__main__":
    lookups()
    finish()
