"""What a meeting holds."""

import datetime
import uuid
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from .. import __version__
from ..errors import InputError
from ..exhibit import Exhibit
from ..harvest.lookup import Scenario
from ..memo import fingerprint

MAX_PINS = 24
MAX_REPORT_ITEMS = 200
MAX_REPORT_ROWS = 2000


@dataclass(eq=False)
class ReportItem:
    exhibit: Exhibit
    note: str = ""
    version: str = __version__
    """The release that computed the exhibit."""
    key: str = field(default_factory=lambda: uuid.uuid4().hex)

    @property
    def provenance(self) -> str:
        return f"{self.exhibit.provenance} Shoalboard {self.version}."


@dataclass
class Report:
    title: str = "Working group report"
    date: str = field(default_factory=lambda: datetime.date.today().isoformat())
    notes: str = ""
    greyscale: bool = False
    items: list[ReportItem] = field(default_factory=list)

    def add(self, exhibit: Exhibit) -> None:
        if len(self.items) >= MAX_REPORT_ITEMS:
            raise InputError(f"A report holds at most {MAX_REPORT_ITEMS} items. Remove one first.")
        if exhibit.figure is None and len(exhibit.table) > MAX_REPORT_ROWS:
            raise InputError(f"A table in a report has at most {MAX_REPORT_ROWS} rows. Download this one instead.")
        self.items.append(ReportItem(exhibit))

    def move(self, item: ReportItem, places: int) -> None:
        if item in self.items:
            place = self.items.index(item)
            self.items.insert(max(0, place + places), self.items.pop(place))

    def numbered(self) -> Iterator[tuple[str, int, ReportItem]]:
        counts: Counter[str] = Counter()
        for item in list(self.items):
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


@dataclass
class Meeting:
    inputs: dict[str, dict[str, str]] = field(default_factory=dict)
    """By page, the inputs that differ from their defaults, as they are written in a link."""
    tables: dict[str, OwnTable] = field(default_factory=dict)
    pins: dict[str, Scenario] = field(default_factory=dict)
    report: Report = field(default_factory=Report)

    def pin(self, name: str, scenario: Scenario) -> None:
        if not name.strip():
            raise InputError("A pin needs a name.")
        if name in self.pins:
            raise InputError(f"There is already a pin named {name}. Choose another name, or remove that one.")
        if len(self.pins) >= MAX_PINS:
            raise InputError(f"A meeting holds at most {MAX_PINS} pins. Remove one first.")
        self.pins[name] = scenario
