"""What a page asks of a file (a form), and the columns that answer it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np
import pandas as pd

from . import vocabulary
from .layout import RawColumn, RawTable
from .vocabulary import Unit, Units, Words


class Kind(Enum):
    NUMBER = auto()
    YEAR = auto()
    CLASS = auto()
    """An age, length or quarter, where "4+" and "Q2" are numbers."""
    MONTH = auto()
    TEXT = auto()


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    needs: tuple[Words, ...]
    """A heading must hold a word from each list. The field that asks for most wins, then the one named first."""
    kind: Kind = Kind.NUMBER
    units: Units = ()
    required: bool = False
    many: bool = False
    high: float = 1e12
    """In the first of its units."""
    priority: float = 0.0

    @property
    def heading(self) -> str:
        """As a template or a preview heads the column."""
        return (
            f"{self.label} ({self.units[0].name})"
            if self.units and self.units is not vocabulary.FRACTION
            else self.label
        )

    def claim(self, heading: str) -> tuple[float, int] | None:
        text = vocabulary.normalised(heading)
        if text in map(vocabulary.normalised, (self.name, self.label, self.heading)):
            return 99, 0
        places = [place for group in self.needs if (place := vocabulary.position(text, group)) is not None]
        return (len(places) + self.priority, -min(places)) if self.needs and len(places) == len(self.needs) else None


@dataclass(eq=False)
class Column:
    key: str
    """Names the column in a `Choices`."""
    table: RawTable
    raw: RawColumn
    role: Field | None = None
    unit: Unit | None = None
    unit_is_stated: bool = False
    values: np.ndarray = field(default_factory=lambda: np.empty(0))
    """As written, before any change of unit."""

    @property
    def name(self) -> str:
        return self.raw.heading or f"Column {self.table.columns.index(self.raw) + 1}"

    @property
    def converted(self) -> np.ndarray:
        return self.values if self.unit is None else self.values * self.unit.size

    def has_role(self, *names: str) -> bool:
        return self.role is not None and self.role.name in names


@dataclass(frozen=True)
class Form:
    title: str
    guidance: str
    fields: tuple[Field, ...]
    build: Callable[[list[Column], list[str]], pd.DataFrame]
    """From the columns that have a role to the checked table. It may add to the notes."""
    template: Callable[[], pd.DataFrame]
    classes: str = ""
    """The field, age or length, whose values may head the columns of a sheet."""
    default_mass: str = "kt"

    def named(self, name: str) -> Field:
        return next(field for field in self.fields if field.name == name)
