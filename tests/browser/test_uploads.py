import pytest

from tests.support.resaving import delimited, horse_mackerel_rows

ROWS = horse_mackerel_rows()


def test_a_paste_is_questioned_and_corrected_and_a_failed_upload_changes_nothing(visit, server, tmp_path):
    viewer = visit(server, "replacement_yield?series=trecae").press("Use your own data")
    pasted = delimited([["Ano", "Capturas", "**x** <b>"], *ROWS[1:]], "\t").decode()
    viewer.type("Or paste from a spreadsheet, then press Ctrl+Enter", pasted, key="Control+Enter")
    assert "thousandfold apart" in viewer.problems[0]
    for place, unit in enumerate(("t", "kt")):
        viewer.page.get_by_role("combobox", name="Unit of").nth(place).click()
        viewer.page.get_by_role("option", name=unit, exact=True).click()
        viewer.settle()
    assert viewer.press("Use these data").figures[0] == "93.7 kt"
    assert "**x** <b>" in viewer.texts(".legendtext")

    (tmp_path / "bad.csv").write_bytes(delimited(ROWS).replace(b"74366", b"lost"))
    viewer.press("Use your own data").upload(tmp_path / "bad.csv")
    assert "bad.csv, row 7" in viewer.problems[0]
    assert viewer.page.get_by_role("button", name="Use these data").is_disabled()
    assert viewer.close_panel().reload().figures[0] == "93.7 kt"
    assert "which a link does not carry" in visit(server, viewer.page.url).text
    assert viewer.click("Pasted table").figures[0] == "57.7 kt"


@pytest.mark.parametrize(
    ("path", "button", "shown"),
    [
        ("tac_lookup?view=list", "Use your own list", "Final TAC (t)"),
        ("predation_loss?view=calculator", "Use your own data", "year 2000"),
        ("catch_ratios", "Your data", "Computed from your data"),
        ("rule_evaluation?view=assumptions", "Use your own posterior draws", "Operating model: shoalboard-template"),
        ("sardine", "Use your own series", "November 2015"),
        ("sardine?view=split", "Use your own length frequency", "Computed from shoalboard-template"),
        ("anchovy", "Use your own series", "fit to the egg survey"),
        ("anchovy?view=lengths", "Add length data", "fit at length, catch, quarter 4"),
    ],
)
def test_each_template_can_be_uploaded_as_it_is(visit, server, tmp_path, path, button, shown):
    viewer = visit(server, path).press(button)
    viewer.upload(viewer.download("Template", tmp_path)).press("Use these data")
    assert viewer.problems == []
    assert shown in viewer.text
    assert shown in viewer.reload().text
