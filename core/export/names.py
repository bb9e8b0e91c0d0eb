"""File names from titles."""

import re
import unicodedata


def file_name(title: str, extension: str) -> str:
    """Letters, digits and hyphens only, so that no title can name a path or a Windows device."""
    letters = "".join(char for char in unicodedata.normalize("NFKD", title) if not unicodedata.combining(char))
    words = re.findall(r"[a-z0-9]+", letters.lower())
    if words[:1] != ["shoalboard"]:
        words.insert(0, "shoalboard")
    return f"{'-'.join(words)[:90].rstrip('-')}.{extension}"
