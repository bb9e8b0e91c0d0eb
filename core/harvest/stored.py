"""A pinned what-if to and from plain JSON values."""

from dataclasses import asdict
from typing import Any

from ..errors import InputError
from .lookup import Scenario
from .parameters import HarvestRule
from .rule import Season


def to_json(pin: Scenario) -> dict[str, Any]:
    return {**asdict(pin), "season": pin.season._asdict()}


def from_json(content: dict[str, Any]) -> Scenario:
    try:
        rule, season = HarvestRule(**content["rule"]), Season(**content["season"])
        return Scenario(rule, content["biomass"], content["recruits"], content["previous_tac"], season)
    except (KeyError, TypeError):
        raise InputError("A pin lacks one of its values, or has one of the wrong kind.") from None
