"""A meeting to and from its JSON file."""

import json
import math
import re
from dataclasses import asdict, fields
from typing import Any, NoReturn

import pandas as pd

from .. import __version__
from ..errors import InputError
from ..exhibit import Exhibit, Figure
from ..harvest.lookup import Scenario
from ..harvest.parameters import HarvestRule
from ..harvest.rule import Season
from . import schema
from .model import Meeting, OwnTable, Report, ReportItem

FORMAT = "shoalboard-meeting"
FORMAT_VERSION = 1
MAX_BYTES = 50_000_000

_KINDS = {"i": "integer", "u": "integer", "f": "number", "b": "boolean"}
_CELLS: dict[str, tuple[str, tuple[type, ...]]] = {
    "integer": ("int64", (int,)),
    "number": ("float64", (int, float, type(None))),
    "boolean": ("bool", (bool,)),
    "text": ("object", (str, int, float, bool, type(None))),
}


def _finite(values: Any) -> list[Any]:
    return [None if isinstance(value, float) and not math.isfinite(value) else value for value in values]


def _table_json(table: pd.DataFrame) -> list[dict[str, Any]]:
    return [
        {"name": name, "kind": _KINDS.get(column.dtype.kind, "text"), "values": _finite(column.tolist())}
        for name, column in table.items()
    ]


def _exhibit_json(exhibit: Exhibit) -> dict[str, Any]:
    content = {field.name: getattr(exhibit, field.name) for field in fields(exhibit)}
    shading = {name: _finite(map(float, strengths)) for name, strengths in exhibit.shading.items()}
    return {**content, "table": _table_json(exhibit.table), "shading": shading}


def dumps(meeting: Meeting) -> bytes:
    report = meeting.report
    items = [
        {"exhibit": _exhibit_json(item.exhibit), "note": item.note, "version": item.version} for item in report.items
    ]
    content = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "saved_by": __version__,
        "inputs": meeting.inputs,
        "tables": {key: {"name": own.name, "table": _table_json(own.table)} for key, own in meeting.tables.items()},
        "pins": [{"name": name, **asdict(pin), "season": pin.season._asdict()} for name, pin in meeting.pins.items()],
        "report": {**vars(report), "items": items},
    }
    return json.dumps(content, allow_nan=False, separators=(",", ":")).encode()


def _table(columns: list[dict[str, Any]]) -> pd.DataFrame:
    if len({len(column["values"]) for column in columns}) != 1:
        raise ValueError("a table's columns differ in length")
    table = {}
    for column in columns:
        dtype, allowed = _CELLS[column["kind"]]
        if not set(map(type, column["values"])) <= set(allowed):
            raise ValueError(f"the column {column['name']} holds a value of the wrong kind")
        table[column["name"]] = pd.Series(column["values"], dtype=dtype)
    return pd.DataFrame(table)


def _check_figure(figure: Figure) -> None:
    import plotly.graph_objects as go

    # Our charts escape every tag but the line break; any other could be a link.
    if re.search(r"<(?!br>|/?extra>)", json.dumps(figure)):
        raise ValueError("a chart holds markup")
    try:
        go.Figure(figure)
    except ValueError:
        raise ValueError("a chart is not valid") from None


def _exhibit(content: dict[str, Any]) -> Exhibit:
    table = _table(content["table"])
    if any(
        len(rows) != len(table) for rows in [*content["shading"].values(), *filter(None, [content["row_decimals"]])]
    ):
        raise ValueError("a table's formatting does not match its rows")
    if content["figure"] is not None:
        _check_figure(content["figure"])
    shading = {name: [strength or 0.0 for strength in rows] for name, rows in content["shading"].items()}
    return Exhibit(**{**content, "table": table, "shading": shading})


def _meeting(content: dict[str, Any]) -> Meeting:
    pins = {
        pin["name"]: Scenario(
            HarvestRule(**pin["rule"]), pin["biomass"], pin["recruits"], pin["previous_tac"], Season(**pin["season"])
        )
        for pin in content["pins"]
    }
    items = [
        ReportItem(_exhibit(item["exhibit"]), item["note"], item["version"]) for item in content["report"]["items"]
    ]
    tables = {key: OwnTable(own["name"], _table(own["table"])) for key, own in content["tables"].items()}
    return Meeting(content["inputs"], tables, pins, Report(**{**content["report"], "items": items}))


def _damaged(detail: str) -> NoReturn:
    raise InputError(f"This meeting file is damaged: {detail.rstrip('.')[:200]}.") from None


def _check_shape(content: object, shape: schema.Schema) -> None:
    from jsonschema import Draft202012Validator

    for error in Draft202012Validator(shape).iter_errors(content):
        place = " / ".join(map(str, error.absolute_path)) or "the top level"
        _damaged(f"at {place}, {error.message if error.validator == 'required' else 'the value is not valid'}")


def _parsed(raw: bytes) -> Any:
    def finite(text: str) -> float:
        if not math.isfinite(value := float(text)):
            raise ValueError(text)
        return value

    if len(raw) > MAX_BYTES:
        raise InputError(f"A meeting file is at most {MAX_BYTES // 10**6} MB.")
    try:
        content = json.loads(raw, parse_constant=finite, parse_float=finite)
        # Half a surrogate pair is valid JSON, but no page or report could show it.
        json.dumps(content, ensure_ascii=False).encode()
    except (ValueError, RecursionError):
        raise InputError("This is not a meeting file, or it is damaged: it is not complete, valid JSON.") from None
    return content


def loads(raw: bytes) -> Meeting:
    content = _parsed(raw)
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError("This is not a Shoalboard meeting file.")
    version = content.get("format_version")
    if type(version) is not int or version < 1:
        _damaged("it has no valid format version")
    if version > FORMAT_VERSION:
        raise InputError(
            f"This meeting file is from a newer Shoalboard (format {version}; this one reads up to {FORMAT_VERSION}). "
            "Upgrade Shoalboard to open it."
        )
    _check_shape(content, schema.MEETING)
    try:
        return _meeting(content)
    except (TypeError, ValueError, OverflowError) as error:
        _damaged(str(error) if isinstance(error, ValueError) else "it holds an entry that is not valid")


def loads_inputs(raw: bytes) -> dict[str, dict[str, str]]:
    content = _parsed(raw)
    _check_shape(content, schema.INPUTS)
    return content
