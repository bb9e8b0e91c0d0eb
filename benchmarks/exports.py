"""Speed of the reports. Times are medians."""

from dataclasses import replace
from functools import partial

from core.export.slides import report_slides
from core.export.standard import standard_report
from core.export.word import report_document

from .report import finish, record
from .timing import seconds


def reports() -> None:
    report = standard_report()
    report = replace(report, parts=[item for item in report.items if item.exhibit.figure][:20])
    record("20-chart Word report, starting its browser", seconds(partial(report_document, report), 1), 15, "s")
    record("20-chart Word report, browser kept", seconds(partial(report_document, report), 1), 15, "s")
    record("20-chart PowerPoint report, browser kept", seconds(partial(report_slides, report), 1), 15, "s")


if __name__ == "__main__":
    reports()
    finish()
