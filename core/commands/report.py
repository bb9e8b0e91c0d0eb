"""Build a meeting's report, or the standard one, as Word or HTML."""

import argparse
import sys
from pathlib import Path

from ..errors import InputError
from .output import print_json, show_progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("out", type=Path, metavar="OUT.docx|OUT.html")
    parser.add_argument("--meeting", metavar="FILE", help="default: the standard figures and tables of every page")


def run(arguments: argparse.Namespace) -> int:
    from ..meeting import file
    from ..reading.reader import read_bytes

    out, kind = arguments.out, arguments.out.suffix.lower()
    if kind not in (".docx", ".html"):
        raise InputError(f"The report's name must end in .docx or .html, which {out.name!r} does not.")
    if not out.parent.is_dir():
        raise InputError(f"There is no folder {out.parent}.")
    if arguments.meeting:
        meeting = file.loads(read_bytes(arguments.meeting, file.MAX_BYTES))
        for damage in meeting.damage():
            print(f"shoalboard: left out the {damage.name}. {damage.fault}", file=sys.stderr)
        report = meeting.report
    else:
        from ..export.standard import standard_report

        report = standard_report()
    if kind == ".docx":
        from ..export.word import report_document

        content = report_document(report, show_progress)
        show_progress(1)
    else:
        from ..export.web_page import report_page

        content = report_page(report)
    try:
        out.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {out}: {error.strerror}.") from None
    if arguments.json:
        print_json({"path": str(out), "items": len(report.items)})
    else:
        print(f"Wrote {out}, with {len(report.items)} figures and tables.")
    return 0
