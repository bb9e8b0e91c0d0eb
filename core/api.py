"""The public Python interface. Only these names are kept from release to release."""

from .cohort import Weighting
from .errors import InputError
from .evaluation.scripting import Simulation
from .harvest.lookup import Scenario
from .harvest.parameters import HarvestRule, preset
from .harvest.reasons import final_decision, initial_decision
from .harvest.rule import Season
from .predation import annual_loss, cohort_fates
from .reading.stock_files import read_stock
from .replacement_yield.scripting import StockFit, fit_stock
from .rules.files import load_rule
from .rules.interface import Decision
from .rules.rule import Rule
from .stock_simulation import simulate_rule

__all__ = [
    "Decision",
    "HarvestRule",
    "InputError",
    "Rule",
    "Scenario",
    "Season",
    "Simulation",
    "StockFit",
    "Weighting",
    "annual_loss",
    "cohort_fates",
    "final_decision",
    "fit_stock",
    "initial_decision",
    "load_rule",
    "preset",
    "read_stock",
    "simulate_rule",
]
