"""A checked TAC lookup: the answer, the clause that set it, and why."""

from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property

from ..arrays import Values
from ..errors import InputError
from ..parameter import Parameter
from ..text import number, percent
from .parameters import HarvestRule
from .rule import FinalTac, InitialTac, Season, final_tac, initial_tac

# The upper limits are at least three times anything on record, so a figure beyond one is in the wrong unit.
OBSERVATIONS = {
    "biomass": Parameter("November survey (kt)", 20_000, 10, unit="kt"),
    "recruits": Parameter("Recruit survey (billion)", 5000, 10, unit="billion"),
    "previous_tac": Parameter("Last year's final TAC (kt)", 5000, 10, unit="kt"),
    "survey_start": Parameter("Survey start (months after 1 May)", 6, 0.1, unit="months"),
    "recruit_catch": Parameter("Age 0 caught before the survey (billion)", 1000, 0.5, unit="billion"),
    "adult_catch": Parameter("Age 1 caught before the survey (billion)", 1000, 0.5, unit="billion"),
}
SMALLEST_LIKELY_SURVEY = 10


class Clause(StrEnum):
    ORDINARY = "ordinary rule"
    YEARLY_CUT = "limit on the yearly cut"
    STABLE = "stable TAC"
    MAXIMUM = "maximum"
    SMOOTHING = "smoothing"
    METARULE = "Critical Biomass metarule"
    CLOSURE = "closure"
    INITIAL_FLOOR = "initial TAC as the floor"


class UnitQuestion(InputError):
    """A figure so large that it is probably in a smaller unit than the one asked for."""

    def __init__(self, name: str, value: float, limit: float, unit: str) -> None:
        self.name, self.suggestion = name, value / 1000
        while self.suggestion > limit:
            self.suggestion /= 1000
        self.offer = f"{number(self.suggestion)} {unit}"
        label = OBSERVATIONS[name].label
        super().__init__(f"{label} is {number(value)}, which looks like the wrong unit. Did you mean {self.offer}?")


@dataclass(frozen=True)
class Scenario:
    """A rule and what it is told. `recruits` is None until the recruit survey is in."""

    rule: HarvestRule
    biomass: float
    recruits: float | None = None
    previous_tac: float = 350.0
    season: Season = field(default_factory=Season)

    def __post_init__(self) -> None:
        for name, value in self.observations().items():
            parameter = OBSERVATIONS[name]
            parameter._replace(high=float("inf")).check(value)
            if value > parameter.high and name != "survey_start":
                raise UnitQuestion(name, value, parameter.high, parameter.unit)
            parameter.check(value)

    def observations(self) -> dict[str, float]:
        given = {"biomass": self.biomass, "recruits": self.recruits, "previous_tac": self.previous_tac}
        return {name: value for name, value in {**given, **self.season._asdict()}.items() if value is not None}

    @cached_property
    def initial(self) -> InitialTac:
        return initial_tac(self.rule, self.biomass, self.previous_tac)

    @cached_property
    def final(self) -> FinalTac | None:
        if self.recruits is None:
            return None
        return final_tac(self.rule, self.biomass, self.recruits, self.initial, self.season)

    @property
    def latest_tac(self) -> float:
        """The final TAC or, until the recruit survey is in, the initial one."""
        return float((self.final or self.initial).tac)


@dataclass(frozen=True)
class Decision:
    tac_kt: float
    clause: Clause
    reason: str


def _kt(value: Values) -> str:
    return f"{number(round(float(value), 3))} kt"


def _within_limits(scenario: Scenario, ordinary: float, equations: tuple[str, str]) -> tuple[Clause, str]:
    rule, floor = scenario.rule, float(scenario.initial.floor)
    gives = f"The ordinary rule gives {_kt(ordinary)}"
    if max(ordinary, floor) > rule.maximum_tac:
        return Clause.MAXIMUM, f"{gives}; the maximum of {_kt(rule.maximum_tac)} sets the TAC ({equations[1]})."
    if ordinary >= floor:
        return Clause.ORDINARY, f"The ordinary rule sets it, and no limit applies ({equations[0]})."
    if floor == rule.stable_tac:
        return Clause.STABLE, f"{gives}, so the stable TAC of {_kt(floor)} applies ({equations[1]})."
    base = f"last year's {_kt(scenario.previous_tac)}"
    if scenario.previous_tac > rule.two_tier_threshold:
        base = f"the two-tier threshold of {_kt(rule.two_tier_threshold)}"
    cut = f"{number(rule.maximum_cut * 100)}%"
    return Clause.YEARLY_CUT, f"{gives}, but the yearly cut is limited to {cut} from {base} ({equations[1]})."


def _smoothing(scenario: Scenario, subject: str, steps: InitialTac | FinalTac, equation: str) -> tuple[Clause, str]:
    return Clause.SMOOTHING, (
        f"{subject} is in the smoothing band above the Critical Biomass of {_kt(scenario.rule.critical_biomass)}, so "
        f"the TAC is {percent(float(steps.band_position))} of the way from {_kt(steps.band_bottom)} to "
        f"{_kt(steps.band_top)} ({equation})."
    )


def initial_decision(scenario: Scenario) -> Decision:
    rule, steps, biomass = scenario.rule, scenario.initial, scenario.biomass
    critical = f"the Critical Biomass of {_kt(rule.critical_biomass)}"
    if biomass <= rule.closure_share * rule.critical_biomass:
        limit = f"{_kt(rule.closure_share * rule.critical_biomass)} ({percent(rule.closure_share)} of {critical})"
        found = Clause.CLOSURE, f"The survey is at or below {limit}, so the fishery is closed (OMP.18)."
    elif biomass < rule.critical_biomass:
        scaled = f"so the metarule scales the TAC down from {_kt(steps.band_bottom)}"
        found = Clause.METARULE, f"The survey is below {critical}, {scaled} (OMP.18)."
    elif biomass < rule.critical_biomass + rule.smoothing_width and steps.band_bottom != steps.band_top:
        found = _smoothing(scenario, "The survey", steps, "OMP.7")
    else:
        found = _within_limits(scenario, float(steps.ordinary), ("OMP.5", "OMP.6"))
    return Decision(float(steps.tac), *found)


def final_decision(scenario: Scenario) -> Decision | None:
    rule, steps, initial = scenario.rule, scenario.final, float(scenario.initial.tac)
    if steps is None:
        return None
    projection = f"Next November's projected survey ({number(float(steps.projected), 1)} kt)"
    held = "The final TAC cannot be below the initial TAC, which stands"
    if steps.projected < rule.critical_biomass:
        below = f"{projection} is below the Critical Biomass of {_kt(rule.critical_biomass)}"
        if steps.tac == 0:
            found = Clause.CLOSURE, f"{below}, by so much that the fishery stays closed (OMP.23)."
        elif initial > steps.metarule:
            found = Clause.INITIAL_FLOOR, f"{below} and the metarule gives {_kt(steps.metarule)}. {held} (OMP.23)."
        else:
            found = Clause.METARULE, f"{below}, so the metarule scales the TAC down (OMP.23)."
    elif steps.projected < rule.critical_biomass + rule.smoothing_width and steps.band_bottom != steps.band_top:
        found = _smoothing(scenario, projection, steps, "OMP.13")
    elif steps.tac == initial and steps.ordinary < initial and initial > scenario.initial.floor:
        found = Clause.INITIAL_FLOOR, f"The ordinary rule gives {_kt(steps.ordinary)}. {held} (OMP.11)."
    else:
        found = _within_limits(scenario, float(steps.ordinary), ("OMP.10", "OMP.11"))
    return Decision(float(steps.tac), *found)


def cautions(scenario: Scenario) -> list[str]:
    """What the reader should know before trusting the answer."""
    notes = []
    if 0 < scenario.biomass < SMALLEST_LIKELY_SURVEY:
        notes.append(
            f"The November survey is only {number(scenario.biomass)} kt. If that is million tonnes, "
            f"did you mean {number(scenario.biomass * 1000)} kt?"
        )
    after_no_tac = replace(scenario, previous_tac=0.0)
    matters = after_no_tac.initial.tac != scenario.initial.tac or after_no_tac.latest_tac != scenario.latest_tac
    if matters and scenario.previous_tac == Scenario.previous_tac:
        notes.append(f"This depends on last year's TAC, taken as {_kt(scenario.previous_tac)}.")
    if scenario.final is not None:
        if scenario.final.projected_adults < 0:
            notes.append(
                "The age 1 catch before the recruit survey is more fish than the November survey implies. "
                "The rule is applied as written; check that catch."
            )
        if any(given == assumed for given, assumed in zip(scenario.season, Season(), strict=True)):
            notes.append(
                "The final TAC uses assumed 2020 values for the recruit survey's start or the catch before it."
            )
    return notes
