"""A harvest rule made of parts."""

from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array, Values
from ..errors import InputError
from ..text import listing, number
from .adjustments import Change
from .document import Contents, Document, Named, contents
from .first_figures import Trend
from .inputs import Input, Series, Told
from .interface import KILOTONNES
from .part import Part

if TYPE_CHECKING:
    from .case import RuleCase

_CHUNK = 8192
"""Cases at a time: few enough to stay in the processor's cache."""


@dataclass(frozen=True)
class Rule:
    """Masses, told and returned, are in the rule's `unit`. The document must not be changed."""

    document: Document

    def __post_init__(self) -> None:
        _ = self._contents

    @cached_property
    def _contents(self) -> Contents:
        return contents(self.document)

    @property
    def name(self) -> str:
        return self.document["name"].strip()

    @property
    def source(self) -> str:
        return self.document.get("source", "")

    @property
    def caveat(self) -> str:
        """What is second-hand or unchecked about the rule."""
        return self.document.get("caveat", "")

    @property
    def unit(self) -> str:
        return self.document["unit"]

    @property
    def kilotonnes(self) -> float:
        """The size of the rule's unit."""
        return KILOTONNES[self.unit]

    @property
    def parts(self) -> tuple[Part, ...]:
        return self._contents.parts

    @cached_property
    def parameters(self) -> dict[str, Named]:
        """Those that a part uses."""
        return {name: one for name, one in self._contents.parameters.items() if one.is_used}

    @cached_property
    def years_needed(self) -> dict[str, int]:
        """By input, the fewest values that the rule can work with."""
        needed = {next(iter(self._contents.inputs)): 1}
        for part in self.parts:
            for name, years in part.years_needed().items():
                needed[name] = max(years, needed.get(name, 1))
        return needed

    @cached_property
    def inputs(self) -> dict[str, Input]:
        """The first, which is the what-if, and any other that a part reads."""
        return {name: one for name, one in self._contents.inputs.items() if name in self.years_needed}

    @property
    def survey(self) -> Input:
        return next(iter(self.inputs.values()))

    @property
    def needs_previous_tac(self) -> bool:
        return isinstance(self.parts[0], Trend)

    @property
    def uses_previous_tac(self) -> bool:
        return any(isinstance(part, Trend | Change) for part in self.parts)

    def with_values(self, values: Mapping[str, float | None]) -> "Rule":
        """The rule with other values for some parameters. None leaves an optional one out."""
        document = deepcopy(self.document)
        for name, value in values.items():
            if name not in self.parameters:
                known = listing(list(self.parameters)) or "none"
                raise InputError(f"{self.name} has no parameter “{name[:40]}”. Its parameters are: {known}.")
            set_parameter(document, name, None if value is None else float(value))
        return Rule(document)

    def settings(self) -> dict[str, str]:
        given = {one.about.label: number(one.value) for one in self.parameters.values() if one.value is not None}
        return {"Rule": self.name, **given}

    def sentences(self) -> list[str]:
        return [part.sentence() for part in self.parts]

    def figures(self, told: Told) -> Iterator[tuple[Part, Values, Values]]:
        """Each part, with the figure before and after it."""
        tac: Values = 0.0
        for part in self.parts:
            before, tac = tac, part.apply(tac, told)
            yield part, before, tac

    def _tac(self, observed: Mapping[str, Series], previous_tac: Values | None) -> Values:
        tac: Values = 0.0
        told = Told(observed, previous_tac)
        for part in self.parts:
            tac = part.apply(tac, told)
        return tac

    def tac(self, observed: Mapping[str, Series], previous_tac: Values | None = None) -> Array:
        """For any number of cases. Each input is a series, oldest first, whose years are numbers or arrays.

        Nothing is checked, as a simulation calls this in its inner loop: one case goes through `ask`.
        """
        years = [value for series in observed.values() for value in series]
        shape = np.broadcast_shapes(
            *{np.shape(value) for value in (*years, 0.0 if previous_tac is None else previous_tac)}
        )
        out = np.empty(shape)
        if len(shape) != 1 or shape[0] <= _CHUNK:
            out[...] = self._tac(observed, previous_tac)
            return out
        for start in range(0, len(out), _CHUNK):
            chosen = slice(start, start + _CHUNK)
            part = {name: [_some(value, chosen) for value in series] for name, series in observed.items()}
            out[chosen] = self._tac(part, None if previous_tac is None else _some(previous_tac, chosen))
        return out

    def ask(self, /, previous_tac: float | None = None, **observed: float | Sequence[float]) -> "RuleCase":
        """One checked case. Each input is a number or a series, oldest first."""
        from .case import RuleCase

        try:
            series = {name: tuple(map(float, np.atleast_1d(value))) for name, value in observed.items()}
        except (TypeError, ValueError):
            raise InputError("Each input of a rule must be a number or a series of numbers.") from None
        return RuleCase(self, series, previous_tac)


def _some(values: Values, chosen: slice) -> Values:
    return values[chosen] if isinstance(values, np.ndarray) and values.size > 1 else values


def set_parameter(document: Document, name: str, value: float | str | None) -> None:
    entry = document["parameters"][name]
    rest = {key: text for key, text in entry.items() if key != "value"} if isinstance(entry, dict) else {}
    document["parameters"][name] = rest if value is None else {"value": value, **rest} if rest else value
