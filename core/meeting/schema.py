"""The shape of a meeting file, as a JSON Schema."""

from typing import Any

Schema = dict[str, Any]

_TEXT: Schema = {"type": "string"}
_NUMBER: Schema = {"type": "number"}
_DECIMALS: Schema = {"type": "integer", "minimum": -1, "maximum": 15}


def _record(**properties: Schema) -> Schema:
    return {"type": "object", "properties": properties, "required": list(properties)}


def _list(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def _by_name(value: Schema) -> Schema:
    return {"type": "object", "additionalProperties": value}


_TABLE = {
    **_list(_record(name=_TEXT, kind={"enum": ["integer", "number", "boolean", "text"]}, values={"type": "array"})),
    "minItems": 1,
}
_TRACE = _record(type={"enum": ["scatter", "bar", "heatmap", "contour"]}, name=_TEXT)
_LAYOUT = {
    **_record(
        height={"type": "number", "minimum": 50, "maximum": 5000},
        font=_record(size={"type": "number", "minimum": 1}),
        legend={"type": "object"},
        shapes=_list(_record(name=_TEXT)),
    ),
    "patternProperties": {r"^[xy]axis\d*$": _record(title=_record(text=_TEXT))},
    # These could make a browser fetch from the network.
    "propertyNames": {"not": {"enum": ["images", "template", "map", "geo"]}},
}
_EXHIBIT = _record(
    title=_TEXT,
    table=_TABLE,
    caption=_TEXT,
    basis=_TEXT,
    source=_TEXT,
    settings=_by_name(_TEXT),
    figure={**_record(data=_list(_TRACE), layout=_LAYOUT), "type": ["object", "null"]},
    alt=_TEXT,
    decimals=_by_name(_DECIMALS),
    row_decimals=_list(_DECIMALS),
    shading=_by_name(_list({"type": ["number", "null"]})),
)
_PIN = _record(
    name=_TEXT,
    rule={**_by_name(_NUMBER), "properties": {"metarule_scaling": _TEXT}},
    biomass=_NUMBER,
    recruits={"type": ["number", "null"]},
    previous_tac=_NUMBER,
    season=_record(survey_start=_NUMBER, recruit_catch=_NUMBER, adult_catch=_NUMBER),
)
INPUTS = _by_name(_by_name(_TEXT))
MEETING = _record(
    inputs=INPUTS,
    tables=_by_name(_record(name=_TEXT, table=_TABLE)),
    pins=_list(_PIN),
    report=_record(
        title=_TEXT,
        date=_TEXT,
        notes=_TEXT,
        greyscale={"type": "boolean"},
        items=_list(_record(exhibit=_EXHIBIT, note=_TEXT, version=_TEXT)),
    ),
)
