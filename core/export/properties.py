"""What an Office file says about itself."""

import datetime
from typing import Any

from .. import __version__
from ..meeting.model import Report
from .names import xml_safe

MAKER = f"Shoalboard {__version__}"
_LONGEST = 255


def author(report: Report) -> str:
    return report.author.strip() or "Shoalboard"


def describe(properties: Any, report: Report) -> None:
    """Replaces the core properties that a Word or PowerPoint file took from its template."""
    properties.title = xml_safe(report.title)[:_LONGEST]
    properties.author = properties.last_modified_by = xml_safe(author(report))[:_LONGEST]
    properties.created = properties.modified = datetime.datetime.now(datetime.UTC).replace(tzinfo=None)
    properties.comments, properties.revision = f"Made with {MAKER}", 1
    properties.subject = properties.keywords = properties.category = properties.content_status = ""


def is_stale(relationship: str) -> bool:
    """Whether a part describes the template and not the report: its thumbnail, or its counts of pages and words."""
    return relationship.endswith(("/thumbnail", "/extended-properties", "/printerSettings"))
