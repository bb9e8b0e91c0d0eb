"""The words and units that headings use, in English, Portuguese, Spanish and French."""

import re
import unicodedata
from typing import NamedTuple

Words = tuple[str, ...]


def _list(text: str) -> Words:
    return tuple(word.replace("_", " ") for word in text.split())


YEAR = _list("year years yr yrs ano anos anio annee annees an season temporada saison safra epoca time date fecha")
AGE = _list("age ages idade edad")
MONTH = _list("month mes mois date period")
QUARTER = _list("quarter qtr q trimestre")
LENGTH = _list("length comprimento talla longitud longueur taille size")
CATCH = _list(
    "catch captura capture landing landed desembarque desembarco descarga debarquement prise yield removal harvest "
    "caton canum"
)
SURVEY = _list(
    "survey biomass biomasa index indices indice cpue catch_per_unit catch_rate abundance abundancia abondance "
    "cruzeiro crucero campanha campana campagne releve acoustic acustic acoustique trawl depm mpdh november nov"
)
CV = _list("cv cvs coefficient_of_variation coeficiente_de_varia coefficient_de_variation")
STANDARD_ERROR = _list("se sd ses sef sem sew stderr std sigma standard_error erro error erreur ecart")
RECRUIT = _list("recruit recrut reclut recrue")
ADULT = _list("adult age_1")
EGG = _list("egg eggs ovo ovos huevo oeuf oeufs depm mpdh")
NUMBERS = _list(
    "number numbers n numero nombre abundance abundancia abondance effectif natage count frequency frecuencia"
)
WEIGHT = _list("weight wt w peso poids mass massa masa west")
MORTALITY = _list("m mortality mortalidad mortalite natmor")
LOSS = _list("loss predation predacao depredacion perda perdida perte consum consom eaten")
SHARE = _list("share proportion proporcao proporcion fraction fracao fraccion part percent %")
SPECIES = _list("species stock especie espece")
REGION = _list("region regiao area zone zona")
OTHER_QUANTITIES = _list(
    "effort esforco esfuerzo price preco precio prix tac quota month age lower upper low high temperature id n f value"
)
SUMMARIES = _list(
    "total totals totais totaux sum soma suma somme mean average avg media promedio moyenne median min max minimum "
    "maximum sd subtotal source fonte fuente note notes nota notas"
)


def normalised(heading: str) -> str:
    """Lower-case words without accents, split at underscores, digits and camelCase."""
    letters = "".join(char for char in unicodedata.normalize("NFKD", heading[:300]) if not unicodedata.combining(char))
    return " ".join(re.findall(r"[a-z]+|\d+|%", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", letters).lower()))


def position(text: str, words: Words) -> int | None:
    """Where the first of `words` stands in normalised text. One of five letters may be part of a longer word."""
    places = (text.find(word) if len(word) >= 5 else f" {text} ".find(f" {word} ") for word in words)
    return min((place for place in places if place >= 0), default=None)


def starts_with(heading: str, words: Words) -> bool:
    return normalised(heading).partition(" ")[0] in words


class Unit(NamedTuple):
    name: str
    size: float
    """In the first unit of its family."""
    pattern: str


Units = tuple[Unit, ...]

_TONNES = r"(?:m ?t|tm|t|tons?|tonnes?|toneladas?)"
_THOUSAND = r"(?:1 ?000|000|thousands?|mil|miles|milhares|milliers?|10 ?3)(?: s)?"
_MILLION = r"(?:millions?|milhoes|millones|10 ?6|1 000 000|000 000)"
_OF = r"(?: (?:of|de|metric))* "
MASS: Units = (
    Unit(
        "kt", 1, rf"kt|ktons?|ktonnes?|kilo ?ton\w*|{_THOUSAND}{_OF}{_TONNES}|{_TONNES}(?: x)? {_THOUSAND}|{_THOUSAND}$"
    ),
    Unit("t", 1e-3, r"tons?|tonnes?|toneladas?|mt|tm|t$|(?:in|en|em) t|t (?:per )?(?:year|yr|y)"),
    Unit("kg", 1e-6, r"kgs?|kilo(?:gram\w*|s)|quilo\w*"),
    Unit("million t", 1e3, rf"{_MILLION}{_OF}{_TONNES}"),
    Unit("lb", 0.45359237e-6, r"lbs?|pounds"),
)
COUNT: Units = (
    Unit("billion", 1, r"billions?|bn|milliards?|bilhoes|mil milhoes|mil(?:es de)? millones|10 ?9"),
    Unit("million", 1e-3, _MILLION),
    Unit("thousand", 1e-6, _THOUSAND),
    Unit("fish", 1e-9, r"individuals|individuos|individus"),
)
BODY_MASS: Units = (Unit("g", 1, r"g|gm|gr|gram\w*"), Unit("kg", 1e3, r"kgs?|kilo\w*"))
BODY_LENGTH: Units = (Unit("cm", 1, "cm"), Unit("mm", 0.1, "mm"))
FRACTION: Units = (Unit("share", 1, "share$"), Unit("%", 0.01, r"%|percent\w*|pct"))


def stated_unit(heading: str, units: Units) -> Unit | None:
    """The unit that a heading names. Where several fit, the longest wording wins: "'000 t" is not "t"."""
    # A rate such as kg/h is no mass, and Mt is written for both million and metric tonnes.
    if re.search(r"(?i)\b(kg|t)\s*(/|per )\s*(?!y|an)[a-z]", heading) or re.search(r"[(\[_]Mt\b", heading):
        return None
    parts = [normalised(part) for part in (heading, *re.findall(r"[(\[]([^()\[\]]*)[)\]]", heading))]
    found = [
        (len(match[0]), unit.name == "%", unit)
        for unit in units
        for part in parts
        for match in re.finditer(rf"(?<![^ ])(?:{unit.pattern})(?![^ ])", part)
    ]
    return max(found, key=lambda entry: (entry[1], entry[0]))[2] if found else None


def is_only_a_unit(cell: str) -> bool:
    text = re.sub(r"^(in|en|em|x) ", "", normalised(cell))
    units = (*MASS, *COUNT, *BODY_MASS, *BODY_LENGTH, *FRACTION)
    return text in ("", "unit", "units", "per year") or any(re.fullmatch(unit.pattern, text) for unit in units)
