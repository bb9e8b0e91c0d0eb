"""Performance statistics for any operating model, after Table 3 of FISHERIES/2021/OCT/SWG-PEL/60rev."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .interface import Definition, OperatingModel, Statistic, Terms, Trajectories
from .quantiles import quantiles

EARLY_YEARS = 3
_YEARLY_CHANCES = 5


def years_text(first: int, last: int) -> str:
    return f"{first}–{last % 100:02}" if first // 100 == last // 100 else f"{first}–{last}"


def risk_meaning(terms: Terms) -> str:
    years = years_text(terms.first_year, terms.last_year)
    return f"Risk is the share of simulated years, {years}, with spawner biomass below the {terms.limit}."


def _yearly(terms: Terms) -> dict[str, int]:
    """The first few years after the start, by the name of their chance of being below the limit."""
    return {f"below_threshold_{year}": year for year in terms.years[1 : 1 + _YEARLY_CHANCES].tolist()}


def definitions(model: OperatingModel) -> dict[str, Definition]:
    terms = model.terms
    early = years_text(terms.first_year, terms.first_year + EARLY_YEARS - 1)
    return {
        "risk": Definition("Risk", 3, False),
        "catch_kt": Definition("Catch (kt)", 0, True),
        "final_spawners_kt": Definition("Final spawners (kt)", 0, True),
        "lowest_spawners_kt": Definition("Lowest spawners (kt)", 0, True),
        "catch_variation": Definition("Yearly change in catch", 2, False),
        "median_catch_kt": Definition("Median catch of a run (kt)", 0, True),
        "early_catch_kt": Definition(f"Catch {early} (kt)", 0, True),
        "final_over_current": Definition(f"Final ÷ {terms.first_year - 1} spawners", 1, True),
        "final_over_threshold": Definition(f"Final spawners ÷ {terms.limit}", 1, True),
        "final_over_k": Definition("Final spawners ÷ capacity", 1, True),
        "lowest_over_threshold": Definition(f"Lowest spawners ÷ {terms.limit}", 2, True),
        "lowest_over_k": Definition("Lowest spawners ÷ capacity", 2, True),
        **{name: Definition(f"Chance below {terms.limit}, {year}", 2, False) for name, year in _yearly(terms).items()},
        "tac_kt": Definition("Final TAC (kt)", 0, True),
        **model.own_definitions,
    }


def spread(values: Array, *, mean: bool = False) -> Statistic:
    return Statistic(float(values.mean()) if mean else math.nan, *quantiles(values.ravel(), (0.5, 0.05, 0.95)).tolist())


class Outcome(NamedTuple):
    risk: float
    risk_se: float
    """The Monte Carlo error. Years within a simulation are not independent, so it comes from whole simulations."""
    mean_catch: float


@dataclass
class Tally:
    """Sums over simulations, which give an outcome without keeping the runs."""

    count: int = 0
    shares: float = 0.0
    squares: float = 0.0
    catch: float = 0.0

    def add(self, run: Trajectories) -> "Tally":
        below = run["spawners"][run.terms.projected] < run["limit"]
        shares = below.sum(axis=0, dtype=np.int16) / len(below)
        self.count += len(shares)
        self.shares += float(shares.sum())
        self.squares += float(np.square(shares).sum())
        self.catch += float(run["catch"][run.terms.projected].sum()) / len(below)
        return self

    @property
    def outcome(self) -> Outcome:
        risk = self.shares / self.count
        variance = max(self.squares / self.count - risk**2, 0) / (self.count - 1) if self.count > 1 else math.nan
        return Outcome(risk, math.sqrt(variance), self.catch / self.count)


def outcome(run: Trajectories) -> Outcome:
    return Tally().add(run).outcome


def _median_of_each_run(values: Array) -> Array:
    return quantiles(np.ascontiguousarray(values.T), (0.5,))[0]


def statistics(model: OperatingModel, run: Trajectories) -> dict[str, Statistic]:
    terms, spawners, limit, capacity = run.terms, run["spawners"], run["limit"], run["capacity"]
    rows, current = terms.projected, terms.projected.start - 1
    final, lowest, catch = spawners[-1], spawners[rows].min(axis=0), run["catch"][rows]
    found = {
        "risk": Statistic(outcome(run).risk),
        **{
            name: Statistic(float((spawners[year - terms.start_year] < limit).mean()))
            for name, year in _yearly(terms).items()
        },
        "final_spawners_kt": spread(final, mean=True),
        "final_over_current": spread(final / np.maximum(spawners[current], 1e-9)),
        "final_over_threshold": spread(final / limit),
        "final_over_k": spread(final / capacity),
        "lowest_spawners_kt": spread(lowest),
        "lowest_over_threshold": spread(lowest / limit),
        "lowest_over_k": spread(lowest / capacity),
        "catch_kt": spread(catch, mean=True),
        "median_catch_kt": spread(_median_of_each_run(catch)),
        "early_catch_kt": spread(catch[:EARLY_YEARS]),
        "tac_kt": spread(run["tac"][rows], mean=True),
        **model.own_statistics(run),
    }
    if run.rule is not None:
        # A run's median change, as one year's change from next to no catch has no limit.
        before = run["catch"][current:-1]
        found["catch_variation"] = spread(_median_of_each_run(np.abs(catch - before) / np.maximum(before, 1e-9)))
    return {name: found.get(name, Statistic()) for name in definitions(model)}


def depletion(fished: Array, unfished: Array) -> Array:
    """Biomass under a rule over that of the same future with no catch."""
    return np.divide(fished, unfished, out=np.ones_like(fished), where=unfished > 0)


def exploitation_rate(run: Trajectories) -> Array:
    """Each season's catch over the total biomass before it; the start has no row."""
    return run["catch"][1:] / np.maximum(run["biomass"][:-1], 1e-9)
