"""How much room text takes in Arial, erring on the wide side. Lengths are in ems."""

import unicodedata
from functools import cache

LINE = 1.2
_EMS = {
    **dict.fromkeys(" \xa0.,:;!'|ijlftI/[]", 0.28),
    **dict.fromkeys("r()-", 0.34),
    **dict.fromkeys("cksvxyzJ", 0.5),
    **dict.fromkeys("mwM%", 0.89),
    **dict.fromkeys("W@—…", 1.0),
}


@cache
def _char_ems(char: str) -> float:
    if unicodedata.east_asian_width(char) in "WF":
        return 1.2
    return _EMS.get(char, 0.74 if char.isupper() else 0.57)


def ems(text: str) -> float:
    return sum(map(_char_ems, text))


def wrapped(text: str, room: float) -> list[str]:
    """Its lines. A word that is longer than a line is broken."""
    lines = []
    for paragraph in text.split("\n"):
        line, used = "", 0.0
        for word in paragraph.split(" "):
            if line and used + ems(word) > room:
                lines.append(line.rstrip())
                line, used = "", 0.0
            for char in word:
                if line and used + _char_ems(char) > room:
                    lines.append(line)
                    line, used = "", 0.0
                line, used = line + char, used + _char_ems(char)
            line, used = f"{line} ", used + _char_ems(" ")
        lines.append(line.rstrip())
    return lines


def line_count(text: str, room: float) -> int:
    return len(wrapped(text, room))
