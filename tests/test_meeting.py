import json
import os
from pathlib import Path

import pandas as pd
import pytest

from core.errors import InputError
from core.export.standard import standard_report
from core.meeting import autosave, file
from core.meeting.model import Meeting
from tests.support.meeting import AWKWARD, full_meeting

VERSION_1 = Path(__file__).parent / "fixtures" / "meeting_v1.json"


def test_a_version_1_file_opens_whole():
    meeting = file.loads(VERSION_1.read_bytes())
    assert meeting.inputs["tac_lookup"] == {"biomass": "720", "preset": "CMPg"}
    assert meeting.inputs["predation_loss"]["at_age"] == meeting.tables["predation_loss.at_age"].digest
    assert tuple(meeting.pins) == AWKWARD
    assert meeting.pins["=1+1"].initial.tac == pytest.approx(183.75)
    assert [kind for kind, _, _ in meeting.report.numbered()] == ["Figure", "Table", "Table"]
    assert list(meeting.report.items[2].exhibit.text_rows()) == [["300", "13 333"], ["650", "183 750"]]
    assert meeting.report.notes == "\n".join(AWKWARD)


def test_saving_and_reopening_changes_nothing():
    meeting = full_meeting()
    meeting.report.items += standard_report().items
    saved = file.dumps(meeting)
    reopened = file.loads(saved)
    assert reopened.pins == meeting.pins
    assert reopened.tables["predation_loss.at_age"].digest == meeting.tables["predation_loss.at_age"].digest
    for before, after in zip(meeting.report.items, reopened.report.items, strict=True):
        assert after.exhibit.figure == before.exhibit.figure
        assert list(after.exhibit.text_rows()) == list(before.exhibit.text_rows())
        numbers = (item.exhibit.table.select_dtypes("number").reset_index(drop=True) for item in (before, after))
        pd.testing.assert_frame_equal(*numbers, check_exact=True, check_names=False, check_column_type=False)


def changed(path, value):
    content = node = json.loads(VERSION_1.read_bytes())
    for key in path[:-1]:
        node = node[key]
    node[path[-1]] = value
    return json.dumps(content).encode()


CHART, TABLE = ("report", "items", 0, "exhibit"), ("report", "items", 1, "exhibit")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: VERSION_1.read_bytes()[:-40], "damaged"),
        (lambda: b"[" * 100_000, "damaged"),
        (lambda: b"{}", "not a Shoalboard meeting file"),
        (lambda: changed(["format_version"], 2), "newer Shoalboard"),
        (lambda: changed(["format_version"], "1"), "no valid format version"),
        (lambda: changed(["pins"], {}), "damaged: at pins"),
        (lambda: changed(["pins", 0, "biomass"], -1), "damaged: November survey"),
        (lambda: changed(["pins", 0, "biomass"], float("nan")), "damaged"),
        (lambda: changed(["pins", 0, "rule", "colour"], 1), "damaged"),
        (lambda: changed(["report", "notes"], "\ud800"), "damaged"),
        (lambda: changed([*TABLE, "table", 0, "values"], []), "columns differ in length"),
        (lambda: changed([*TABLE, "table", 2, "values", 0], "650"), "wrong kind"),
        (lambda: changed([*CHART, "figure", "layout", "images"], [{"source": "x.png"}]), "damaged"),
        (lambda: changed([*CHART, "figure", "data", 0, "name"], "<a href='x'>x</a>"), "markup"),
        (lambda: changed([*CHART, "figure", "data", 0, "mode"], "nonsense"), "damaged: a chart"),
    ],
)
def test_a_damaged_or_newer_file_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        file.loads(content())


def test_pins_and_report_order():
    meeting = full_meeting()
    with pytest.raises(InputError, match="already a pin"):
        meeting.pin("=1+1", meeting.pins["$a$"])
    first, second, third = meeting.report.items
    meeting.report.move(first, 1)
    meeting.report.move(second, -1)
    assert meeting.report.items == [second, first, third]


def test_autosave_belongs_to_its_token():
    mine = autosave.for_token(None)
    mine.meeting = full_meeting()
    mine.save()
    assert autosave.Autosave(mine.token).meeting.pins == mine.meeting.pins
    for other in (None, "0" * 32, f"../autosave/{mine.token}"):
        assert autosave.for_token(other).meeting == Meeting()


def test_an_unreadable_autosave_is_left_alone_and_old_ones_are_removed():
    autosave.folder().mkdir(parents=True)
    broken, old = (autosave.folder() / f"{letter * 32}.json" for letter in "ab")
    broken.write_text("{")
    old.write_text("{}")
    os.utime(old, (0, 0))
    restored = autosave.for_token("a" * 32)
    restored.save()
    assert "could not be restored" in restored.problem
    assert (broken.read_text(), old.exists()) == ("{", False)
