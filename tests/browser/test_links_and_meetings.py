import json
import re

from core.meeting import file
from tests.support.dashboard import serve
from tests.support.meeting import AWKWARD, full_meeting


def test_a_link_restores_the_view_in_a_new_browser_on_a_fresh_server(visit, server, tmp_path):
    first = visit(server, "tac_lookup").choose("Rule", "CMPh").type("November survey (kt)", 750.5).tab("Survey needed")
    first.type("TAC wanted (kt)", 120)
    with serve(tmp_path) as fresh:
        second = visit(fresh, first.page.url.replace(server.url, fresh.url))
        assert second.figures == first.figures
        assert second.figures[2] == "700.00 kt"


def test_a_link_carries_the_fits_settings(visit, server):
    first = (
        visit(server, "sardine")
        .type("Adult M (per year)", 1.0)
        .go("Catch ratios by region")
        .choose("Source", "Our fit")
    )
    second = visit(server, "sardine?sardine_adult_mortality=0.6&sardine_assumed_cv=0.5").open(first.page.url)
    assert second.figures == first.figures
    assert visit(server, "catch_ratios?source=fit").figures[1] != first.figures[1]


def test_bad_link_values_fall_back_and_say_so(visit, server):
    viewer = visit(server, "tac_lookup?biomass=lots&preset=<b>x</b>&alpha=-1&recruits=nan&view=nowhere&compare=z")
    assert viewer.figures[:2] == ["104 207 t", "–"]
    assert all(f"“{value}”" in viewer.texts(".sb-caveat")[0] for value in ("lots", "<b>x</b>", "-1", "nan", "nowhere"))
    assert viewer.problems == []


def test_inputs_survive_another_page_and_reset_clears_them(visit, server):
    viewer = visit(server, "tac_lookup").type("November survey (kt)", 900).go("Replacement yield").go("TAC lookup")
    assert viewer.figures[0] == "247 500 t"
    assert "biomass=900" in viewer.page.url
    assert viewer.press("Reset").figures[0] == "104 207 t"
    viewer.page.go_back()
    viewer.page.wait_for_timeout(1000)
    assert viewer.settle().figures[0] == "247 500 t"


def test_work_survives_a_reload_and_a_restart_and_stays_private(visit, tmp_path):
    with serve(tmp_path) as server:
        viewer = visit(server, "tac_lookup?view=pins")
        for name in AWKWARD:
            viewer.type("Name for this what-if", name)
        viewer.press("Add to report").reload()
        assert tuple(viewer.texts(".sb-table td:first-child")) == AWKWARD
        assert set(AWKWARD) <= set(viewer.texts(".legendtext"))
        assert tuple(viewer.texts(".sb-prose")) == AWKWARD
        viewer.go("Report").type("Notes", "**x** $a$", key="Control+Enter")
        stranger = visit(server, "report")
        assert "Nothing is in the report yet" in stranger.text
        assert "Baía" not in stranger.open("tac_lookup?view=pins").text
    with serve(tmp_path, port=int(server.url.rpartition(":")[2])):
        # The open page finds the server again by itself.
        viewer.page.locator("[data-test-connection-state=CONNECTED]").wait_for()
        assert viewer.settle().texts(".sb-title") == ["Table 1. Pinned scenarios"]
        assert viewer.reload().field("Notes").input_value() == "**x** $a$"


def test_a_refused_meeting_file_leaves_the_work_untouched(visit, server, tmp_path):
    good = file.dumps(full_meeting())
    files = {"good": good, "cut": good[:60], "newer": json.dumps({**json.loads(good), "format_version": 3}).encode()}
    viewer = visit(server, "report?view=file")
    for (name, content), message in zip(
        files.items(), ("Opened good.json", "damaged", "newer Shoalboard"), strict=True
    ):
        (tmp_path / f"{name}.json").write_bytes(content)
        assert message in viewer.upload(tmp_path / f"{name}.json").text
    assert len(viewer.tab("Report").texts(".sb-title")) == 3
    assert viewer.go("TAC lookup").field("November survey (kt)").input_value() == "720"


def test_report_items_are_kept_as_they_were_and_can_be_arranged(visit, server):
    viewer = visit(server, "tac_lookup?view=working").press("Add to report").type("November survey (kt)", 900)
    viewer.tab("Curve").press("Add to report").go("Report").press(re.compile("Down$"))
    assert [title[:8] for title in viewer.texts(".sb-title")] == ["Figure 1", "Table 1."]
    assert len(viewer.press("Remove").texts(".sb-title")) == 1
    assert len(viewer.press("Undo").texts(".sb-title")) == 2
    viewer.press("Remove").click("Show and edit").type("Caption", "<b>Agreed</b>", key="Control+Enter")
    assert "104.207" in viewer.text
    assert "<b>Agreed</b>" in viewer.texts(".sb-small")
