"""A meeting: what it holds, and every way to change it."""

import math
import time
from collections.abc import Iterable, Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any, NamedTuple

from .. import __version__
from ..errors import InputError
from ..exhibit import Exhibit
from ..harvest.stored import Pin
from ..memo import Progress, fingerprint, no_progress
from .entries import Change, Edits, Entry, Key, Past, Tier, new_id
from .kinds import ABOUT, EXHIBIT_FIELDS, FIELD, INPUT, ITEM, ITEM_FIELDS, KINDS, PIN, REPORT, RULE, TABLE, UNKNOWN
from .ledger import Ledger
from .model import OwnTable, Report, ReportItem
from .store import DELETED

MAX_PINS = 24
MAX_RULES = 50
MAX_REPORT_ITEMS = 200
MAX_REPORT_ROWS = 2000
MAX_NAME = 80
MAX_BYTES = 150_000_000
"""Well below what a meeting file may be, so that one that is written always opens."""
UNNAMED = "Unnamed meeting"

InputChanges = Mapping[str, Mapping[str, str | None]]
"""Changes by scope, then key. None restores the default."""


class Damage(NamedTuple):
    key: Key
    name: str
    fault: str


def _edits(kind: str, values: Mapping[str, Any]) -> dict[Key, Entry | None]:
    return {(kind, name): None if value is None else Entry.of(kind, name, value) for name, value in values.items()}


def _input_edits(changes: InputChanges) -> Edits:
    return _edits(INPUT, {f"{scope}.{key}": text for scope, texts in changes.items() for key, text in texts.items()})


def _field_edits(item: str, values: Mapping[str, Any]) -> Edits:
    return _edits(FIELD, {f"{item}.{name}": value for name, value in values.items()})


class Meeting:
    """What it returns is read-only. Each change is saved at once; if `problem` is then set, it is still being tried."""

    def __init__(self, ledger: Ledger | None = None) -> None:
        self.ledger = ledger or Ledger()
        self.displacing: Past | None = None
        """The last change through this object that removed or replaced a pin, rule, table or item."""
        self._read: dict[str, tuple[object, Mapping[str, Any]]] = {}

    @property
    def id(self) -> str:
        return self.ledger.id

    @property
    def problem(self) -> str:
        return self.ledger.problem

    def _values(self, kind: str) -> Mapping[str, Any]:
        """The entries of a kind that can be read, in the order in which they were added."""
        entries = self.ledger.of_kind(kind)
        source, values = self._read.get(kind, (None, {}))
        if source is not entries:
            ordered = sorted(entries.values(), key=lambda entry: entry.added)
            values = MappingProxyType({one.name: one.reading.value for one in ordered if not one.reading.fault})
            self._read[kind] = entries, values
        return values

    def _change(self, edits: Edits, label: str = "", tier: Tier = Tier.WORK, undoes: str = "") -> str:
        """Returns the id by which the change can be undone."""
        is_current = self.ledger.refresh()
        before = {key: self.ledger.of_kind(key[0]).get(key[1]) for key in edits}
        differing = [key for key, entry in edits.items() if entry != before[key]]
        growth = _size(edits.values()) - _size(before[key] for key in edits)
        if growth > 1000 and _size(self.ledger.entries()) + growth > MAX_BYTES:
            raise InputError(
                f"A meeting holds at most {MAX_BYTES // 10**6} MB. Remove a report item first, or start a new meeting."
            )
        change = Change(edits, label, tier, undoes)
        # Entries that stay the same are part of the change too, so that an undo restores a set that belongs together.
        if differing or undoes or not is_current:
            self.ledger.apply(change)
        if label and tier is Tier.WORK and not undoes and any(before[key] for key in differing):
            self.displacing = Past(change.id, change.at, label, tier)
        return change.id

    def _check_room(self, kind: str, most: int, *names: str) -> None:
        self.ledger.refresh()
        noun, held = KINDS[kind].noun, self.ledger.of_kind(kind)
        if not all(map(str.strip, names)):
            raise InputError(f"A {noun} needs a name.")
        if (new := set(names) - held.keys()) and len(held) + len(new) > most:
            raise InputError(f"A meeting holds at most {most} {noun}s. Remove one first.")

    @property
    def name(self) -> str:
        return self._values(ABOUT).get("name", UNNAMED)

    def rename(self, name: str) -> None:
        if not name.strip():
            raise InputError("A meeting needs a name.")
        edits = _edits(ABOUT, {"name": name.strip()[:MAX_NAME]})
        self._change(edits, f"Renamed the meeting from “{self.name}”", Tier.WORDING)

    @property
    def is_deleted(self) -> bool:
        return DELETED in self.ledger.of_kind(ABOUT)

    def set_deleted(self, deleted: bool) -> None:
        self._change(_edits(ABOUT, {DELETED: "" if deleted else None}))

    @property
    def inputs(self) -> dict[str, dict[str, str]]:
        """By scope, the inputs that differ from their defaults, as they are written in a link."""
        scopes: dict[str, dict[str, str]] = {}
        for name, text in self._values(INPUT).items():
            scope, _, key = name.partition(".")
            scopes.setdefault(scope, {})[key] = text
        return scopes

    def set_inputs(self, changes: InputChanges, label: str = "", tier: Tier = Tier.INPUTS) -> str:
        """With a label, what is displaced goes to the history."""
        return self._change(_input_edits(changes), label, tier)

    @property
    def tables(self) -> Mapping[str, OwnTable]:
        """By `scope.key` of the input that uses each."""
        return self._values(TABLE)

    def use_table(self, scope: str, key: str, own: OwnTable, clears: Iterable[str] = ()) -> None:
        """Keeps a table and points its input at it. The inputs in `clears` go back to their defaults."""
        entry = Entry.of(TABLE, f"{scope}.{key}", own)
        if entry.reading.fault:
            raise InputError(f"This table cannot be kept. {entry.reading.fault}")
        inputs = _input_edits({scope: {**dict.fromkeys(clears), key: entry.reading.value.digest}})
        old = self.tables.get(entry.name)
        label = f"Replaced the table “{old.name}” with “{own.name}”" if old else f"Used the table “{own.name}”"
        self._change({entry.key: entry, **inputs}, label)

    @property
    def pins(self) -> Mapping[str, Pin]:
        return self._values(PIN)

    def pin(self, name: str, case: Pin) -> None:
        with self.ledger.lock:
            self._check_room(PIN, MAX_PINS, name)
            if name in self.ledger.of_kind(PIN):
                raise InputError(f"There is already a pin named {name}. Choose another name, or remove that one.")
            # Another process may yet have taken the name.
            self._change(_edits(PIN, {name: case}), f"Replaced the pin “{name}”")

    def remove_pin(self, name: str) -> None:
        self._change({(PIN, name): None}, f"Removed the pin “{name}”")

    @property
    def rules(self) -> Mapping[str, str]:
        """By name, the text of each saved harvest rule."""
        return self._values(RULE)

    def save_rule(self, name: str, text: str) -> None:
        self._check_room(RULE, MAX_RULES, name)
        self._change(_edits(RULE, {name: text}), f"Replaced the rule “{name}”")

    def remove_rule(self, name: str) -> None:
        self._change({(RULE, name): None}, f"Removed the rule “{name}”")

    @property
    def item_count(self) -> int:
        """Unlike `report`, this reads no chart."""
        return len(self.ledger.of_kind(ITEM))

    def _field(self, item: str, name: str, default: Any = None) -> Any:
        entry = self.ledger.of_kind(FIELD).get(f"{item}.{name}")
        return default if entry is None or entry.reading.fault else entry.reading.value

    def _places(self) -> dict[str, float]:
        """The items in the report's order."""
        places = [(self._field(key, "place", 0.0), key) for key in self.ledger.of_kind(ITEM)]
        return {key: place for place, key in sorted(places)}

    def _item(self, key: str, exhibit: Exhibit) -> ReportItem:
        found = {name: value for name in ITEM_FIELDS if (value := self._field(key, name)) is not None}
        found.pop("place", None)
        wording = {name: found.pop(name) for name in EXHIBIT_FIELDS if name in found}
        return ReportItem(replace(exhibit, **wording), **{"version": "of unknown release", **found}, key=key)

    @property
    def report(self) -> Report:
        exhibits = self._values(ITEM)
        items = [self._item(key, exhibits[key]) for key in self._places() if key in exhibits]
        return Report(**self._values(REPORT), items=items)

    @property
    def report_state(self) -> str:
        """Differs whenever the report does."""
        entries = [entry for kind in (REPORT, ITEM, FIELD) for entry in self.ledger.of_kind(kind).values()]
        return fingerprint(str(sorted((*entry.key, entry.checksum) for entry in entries)))

    def edit_report(self, name: str, value: object) -> None:
        old = self._values(REPORT).get(name)
        label = f"Changed the report's {name} from “{excerpt(old)}”" if isinstance(old, str) else ""
        self._change(_edits(REPORT, {name: value}), label, Tier.WORDING)

    def add_items(self, *exhibits: Exhibit, **fields: object) -> list[str]:
        """Puts exhibits at the end of the report, as one change, and returns the items' keys."""
        if any(exhibit.figure is None and len(exhibit.table) > MAX_REPORT_ROWS for exhibit in exhibits):
            raise InputError(f"A table in a report has at most {MAX_REPORT_ROWS} rows. Download this one instead.")
        items = {new_id()[:12]: exhibit for exhibit in exhibits}
        edits = _edits(ITEM, items)
        with self.ledger.lock:
            self._check_room(ITEM, MAX_REPORT_ITEMS, *items)
            # By the clock, so that an item that was removed finds its own place free when it is put back.
            place = max([time.time(), *self._places().values()])
            for key, exhibit in items.items():
                place += 0.001
                wording = {name: getattr(exhibit, name) for name in EXHIBIT_FIELDS}
                edits |= _field_edits(key, {**wording, "version": __version__, "place": place, **fields})
            self._change(edits)
        return list(items)

    def edit_item(self, key: str, name: str, value: object) -> None:
        label = f"Changed an item's {name} from “{excerpt(str(self._field(key, name, '')))}”"
        self._change(_field_edits(key, {name: value}), label, Tier.WORDING)

    def move_item(self, key: str, steps: int) -> None:
        with self.ledger.lock:
            self.ledger.refresh()
            places = self._places()
            if key not in places:
                return
            order = [other for other in places if other != key]
            order.insert(max(0, list(places).index(key) + steps), key)
            moved, last = {}, -math.inf
            for item, place in zip(order, places.values(), strict=True):
                last = max(place, math.nextafter(last, math.inf))
                if last != places[item]:
                    moved[f"{item}.place"] = last
            self._change(_edits(FIELD, moved))

    def remove_item(self, key: str) -> None:
        label = f"Removed “{self._field(key, 'title', 'Untitled')}” from the report"
        self._change({(ITEM, key): None, **_field_edits(key, dict.fromkeys(ITEM_FIELDS))}, label)

    def damage(self, progress: Progress = no_progress) -> list[Damage]:
        """Reads everything, and names what cannot be read. That stays in the meeting and its file, unused."""
        entries, found = self.ledger.entries(), []
        for done, entry in enumerate(entries):
            progress(done / len(entries))
            if entry.reading.fault:
                found.append(Damage(entry.key, self._called(entry.key), entry.reading.fault))
        return found

    def _called(self, key: Key) -> str:
        kind, name = key
        if kind in (ITEM, FIELD):
            item, _, field = name.partition(".")
            name = f"{field} in {self._field(item, 'title', 'Untitled')}" if field else self._field(item, "title", name)
        return f"{KINDS.get(kind, UNKNOWN).noun} “{name[:MAX_NAME]}”"

    def discard(self, key: Key) -> None:
        """Removes an entry that cannot be read."""
        if key[0] == ITEM:
            self.remove_item(key[1])
        else:
            self._change({key: None}, f"Removed the unreadable {self._called(key)}")

    def history(self) -> list[Past]:
        return self.ledger.history()

    def undo(self, change_id: str) -> None:
        """Brings back what one change removed or replaced. What that displaces goes to the history in its turn."""
        with self.ledger.lock:
            past = next((one for one in self.history() if one.id == change_id), None)
            if past is None:
                raise InputError("That change is no longer in the history. It may have been undone in another tab.")
            edits = self.ledger.displaced(change_id)
            label = f"Undid a change to the {excerpt(', '.join(map(self._called, edits)))}"
            self._change(edits, label, past.tier, undoes=change_id)


def excerpt(text: str, most: int = 100) -> str:
    """The start of a text, on one line, for the history."""
    line = " ".join(text.split())
    return line if len(line) <= most else f"{line[: most - 1]}…"


def _size(entries: Iterable[Entry | None]) -> int:
    return sum(len(entry.text) for entry in entries if entry)
