"""Look up the TAC that a survey result gives, and why."""

import argparse
from dataclasses import asdict
from typing import Any

from ..errors import InputError
from ..harvest.lookup import ASSUMED, OBSERVATIONS, Scenario
from ..harvest.parameters import HarvestRule
from ..harvest.rule import Season
from ..reading.typed import read_numbers
from ..rules.case import RuleCase, with_examples
from ..rules.inputs import LARGEST
from ..rules.interface import Case, figure, tac_text
from ..rules.questions import shape_remarks
from ..rules.rule import Rule
from . import files, flags, rule_flags
from .output import print_json, print_table

_SECOND_STAGE = ("recruits", *Season._fields)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for name, unit, meaning in (
        ("biomass", "KT", "the survey's biomass; for anchovy, November's"),
        ("previous_tac", "KT", "last year's final TAC"),
        ("recruits", "BILLIONS", "the anchovy recruit survey, for the final TAC"),
        ("survey_start", "MONTHS", "from 1 May to the recruit survey"),
        ("recruit_catch", "BILLIONS", "age 0 caught before it"),
        ("adult_catch", "BILLIONS", "age 1 caught before it"),
    ):
        meaning += f" (assumed for anchovy: {ASSUMED[name]:g})" if name in ASSUMED else ""
        parser.add_argument(
            f"--{name.replace('_', '-')}", type=flags.parameter(OBSERVATIONS[name]), metavar=unit, help=meaning
        )
    rule_flags.add_arguments(parser)
    parser.add_argument("--surveys", metavar="FILE", help="a rule's series, with years or with the oldest first")
    files.add_flags(parser)


def _second_stage_flag(arguments: argparse.Namespace) -> str | None:
    return next((name for name in _SECOND_STAGE if getattr(arguments, name) is not None), None)


def _anchovy(arguments: argparse.Namespace, rule: HarvestRule) -> Scenario:
    if arguments.surveys:
        raise InputError("The anchovy rules take --biomass. --surveys is for a rule chosen with --rule.")
    if arguments.biomass is None:
        raise InputError("The anchovy rules need --biomass, the November survey in kt.")
    return Scenario(rule, arguments.biomass).told(**{name: getattr(arguments, name) for name in OBSERVATIONS})


def _series(arguments: argparse.Namespace, rule: Rule) -> tuple[tuple[float, ...], list[str]]:
    from ..reading.index_form import INDEX_SERIES
    from ..reading.rule_series import for_rule

    reading = files.read_files(arguments, INDEX_SERIES, [arguments.surveys])
    table, notes = for_rule(reading.checked(), rule.survey)
    return tuple(table["survey"]), [*reading.account(), *notes]


def _written(arguments: argparse.Namespace, rule: Rule) -> tuple[RuleCase, list[str]]:
    """`--biomass` and `--set` give this year's value, which follows those of `--surveys`."""
    if flag := _second_stage_flag(arguments):
        raise InputError(f"--{flag.replace('_', '-')} belongs to the anchovy rules, not to {rule.name}.")
    observed = {
        name: tuple(
            read_numbers(f"--set {name}", text if ";" in text else f"{text};", rule.inputs[name].unit, 0, LARGEST)
        )
        for name, text in rule_flags.assignments(arguments).items()
        if name in rule.inputs
    }
    if arguments.biomass is not None:
        name = next((name for name, one in rule.inputs.items() if one.kind == "biomass"), None)
        if name is None:
            raise InputError(f"{rule.name} takes no biomass. Give its {rule.survey.label} with --surveys FILE.")
        observed[name] = (*observed.get(name, ()), float(f"{arguments.biomass / rule.kilotonnes:.15g}"))
    survey, notes = rule.survey, list[str]()
    if arguments.surveys:
        earlier, notes = _series(arguments, rule)
        observed[survey.name] = (*earlier, *observed.get(survey.name, ()))
    elif survey.name not in observed:
        flag = "--biomass KT" if survey.kind == "biomass" else f"--set {survey.name}=VALUE"
        raise InputError(f"{rule.name} needs the {survey.label}. Give {flag}, or a series with --surveys FILE.")
    elif len(observed[survey.name]) == 1 and rule.years_needed[survey.name] == survey.mean_of > 1:
        observed[survey.name] *= survey.mean_of
        notes = [f"The one {survey.label} given is taken as the mean of {survey.mean_of} years."]
    if arguments.previous_tac is None and rule.needs_previous_tac:
        raise InputError(f"{rule.name} needs last year's TAC. Give --previous-tac KT.")
    previous = None if arguments.previous_tac is None else float(f"{arguments.previous_tac / rule.kilotonnes:.15g}")
    case = with_examples(rule, observed, previous)
    return case, [*notes, *filter(None, [rule.caveat])]


def _anchovy_keys(scenario: Scenario) -> dict[str, Any]:
    made = dict(zip(("initial", "final"), [*scenario.decisions().values(), None], strict=False))
    low, high = scenario.final_range or (None, None)
    stages = {
        f"{stage}_{key}": getattr(made[stage], key, None) for key in ("tac_kt", "clause", "reason") for stage in made
    }
    given = {"rule": asdict(scenario.rule), "inputs": scenario.observations()}
    return {**stages, "final_tac_low_kt": low, "final_tac_high_kt": high, **given}


def _print(case: Case, notes: list[str]) -> None:
    unit, made = case.naming.tac_unit, case.decisions()
    made = dict(zip(("Initial", "Final"), made.values(), strict=False)) if isinstance(case, Scenario) else made
    previous = "" if case.previous_kt is None else f", with last year's final TAC at {tac_text(case.previous_kt, unit)}"
    print(f"{case.naming.rule}{previous}\n")
    rows = [(stage, tac_text(one.tac_kt, unit), one.clause) for stage, one in made.items()]
    print_table(["TAC", "Computed", "Set by"], rows, [False, True, False])
    print("", *(f"{stage}: {one.reason}" for stage, one in made.items()), *notes, sep="\n")


def run(arguments: argparse.Namespace) -> int:
    rule = rule_flags.chosen(arguments, with_inputs=True)
    case: Scenario | RuleCase
    if isinstance(rule, HarvestRule):
        case = _anchovy(arguments, rule)
        notes, keys = case.cautions(), _anchovy_keys(case)
        if case.recruits is None and _second_stage_flag(arguments):
            notes.append("The season's flags bear only on the final TAC, which needs --recruits.")
        notes += [f"Final TAC: {case.range_text}"] * bool(case.final_range)
    else:
        case, notes = _written(arguments, rule)
        notes = [*case.cautions(), *shape_remarks(case), *notes]
        keys = {"rule": rule.document, "inputs": {**case.observed, "previous_tac": case.previous_tac}}
    if arguments.json:
        *_, decision = case.decisions().values()
        print_json({**asdict(decision), "steps": [step._asdict() for step in case.steps()], **keys, "notes": notes})
        return 0
    _print(case, notes)
    if isinstance(case, RuleCase):
        print()
        steps = [(step.name, step.working, figure(step.value, step.unit)) for step in case.steps()]
        print_table(["Step", "Working", "Result"], steps, [False, False, True])
    return 0
