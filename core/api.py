"""The public Python interface. Only these names are kept from release to release."""

from .cohort import Weighting
from .errors import InputError
from .harvest.lookup import Scenario
from .harvest.reasons import final_decision, initial_decision
from .rules.files import load_rule
from .rules.interface import Decision
from .rules.rule import Rule
from .harvest.parameters import HarvestRule, preset
from .harvest.rule import Season
from .predation import annual_loss, cohort_fates

__all__ = [
    "Decision",
    "HarvestRule",
    "InputError",
    "Rule",
    "Scenario",
    "Season",
    "Weighting",
    "annual_loss",
    "cohort_fates",
    "final_decision",
    "initial_decision",
    "load_rule",
    "preset",
]
