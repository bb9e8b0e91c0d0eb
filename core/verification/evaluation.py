"""Tables 3 and 4, against our reconstruction."""

from .. import datasets
from ..evaluation.futures import Setup
from ..evaluation.searches import outcomes
from ..harvest.parameters import PRESETS, HarvestRule
from .comparison import Comparison

SIMULATIONS = 5000
SOURCE = f"{datasets.OMP_2021}, Tables 3 and 4; ours is a reconstruction, with {SIMULATIONS} simulations"


def comparisons() -> list[Comparison]:
    table_3 = datasets.load("omp_table_3").pivot_table(
        index="candidate", columns="statistic", values="value", sort=False
    )
    # CMPa to c were run without the fixed TAC for 2021, which our simulation always has.
    table_3 = table_3.drop(index=["CMPa", "CMPb", "CMPc"])
    cases = [(name, PRESETS.get(name), risk, catch) for name, risk, catch in table_3[["risk", "catch_kt"]].itertuples()]
    for alpha, critical, risk, catch in datasets.load("omp_table_4").itertuples(index=False):
        cases.append((f"α {alpha}, Bcrit {critical}", HarvestRule(alpha, critical), risk, catch))
    ours, found = outcomes(Setup(simulations=SIMULATIONS), [rule for _, rule, _, _ in cases]), []
    for (name, _, risk, catch), outcome in zip(cases, ours, strict=True):
        found.append(Comparison(f"Risk: {name}", risk, outcome.risk, 0.015, 3))
        found.append(Comparison(f"Mean catch (kt): {name}", catch, outcome.mean_catch, 10, 1))
    return found
