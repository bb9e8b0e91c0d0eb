"""What a meeting holds besides text and pins: uploaded tables, and the report."""

import datetime
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from .. import __version__
from ..exhibit import Exhibit
from ..memo import fingerprint


@dataclass(frozen=True, eq=False)
class ReportItem:
    exhibit: Exhibit
    note: str = ""
    version: str = __version__
    """The release that computed the exhibit."""
    key: str = ""
    """Its name in the meeting."""

    @property
    def provenance(self) -> str:
        return f"{self.exhibit.provenance} Shoalboard {self.version}."


@dataclass(frozen=True)
class Report:
    title: str = "Working group report"
    date: str = field(default_factory=lambda: datetime.date.today().isoformat())
    notes: str = ""
    greyscale: bool = False
    items: Sequence[ReportItem] = ()

    def numbered(self) -> Iterator[tuple[str, int, ReportItem]]:
        counts: Counter[str] = Counter()
        for item in self.items:
            kind = "Table" if item.exhibit.figure is None else "Figure"
            counts[kind] += 1
            yield kind, counts[kind], item


@dataclass(frozen=True, eq=False)
class OwnTable:
    """A table that was uploaded or edited."""

    name: str
    table: pd.DataFrame

    @cached_property
    def digest(self) -> str:
        """Stands for the table in a link, which cannot carry it."""
        return fingerprint(self.table)[:10]
