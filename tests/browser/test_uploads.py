from pathlib import Path

import pytest

from tests.support.resaving import delimited, horse_mackerel_rows

ROWS = horse_mackerel_rows()
CASES = Path(__file__).parents[1] / "fixtures" / "cases"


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


def test_a_stock_is_chosen_from_a_long_table(visit, server):
    viewer = visit(server, "replacement_yield").press("Use your own data").upload(CASES / "09_long" / "two_stocks.csv")
    assert "choose it under “Keep Stock”" in viewer.problems[0]
    viewer.choose("Keep Stock", "north").click("Sheets, rows and decimal mark")
    assert "cover 2011–2020" in viewer.type("Last year", 1999).problems[0]
    assert viewer.type("Last year", 2020).press("Use these data").figures[0] == "4 994 t"


def test_a_long_table_is_split_by_survey_and_its_catch_added_up(visit, server, tmp_path):
    rows = [line.split(",") for line in (CASES / "09_long" / "catch.csv").read_text().split()[2:]]
    halves = [f"{year},{boat},{int(catch) / 2}" for year, catch in rows for boat in ("small", "large")]
    (tmp_path / "catch.csv").write_text("\n".join(["Year,Boats,Catch (t)", *halves]))
    (tmp_path / "surveys.csv").write_text((CASES / "09_long" / "surveys.csv").read_text().replace("Cruise", "When"))
    viewer = visit(server, "replacement_yield").press("Use your own data")
    viewer.upload(tmp_path / "catch.csv", tmp_path / "surveys.csv").choose("One series for each", "When")
    viewer.choose("Add up the catch over", "Boats").page.keyboard.press("Tab")
    assert viewer.press("Use these data").figures[0] == "4 977 t"


def test_proposed_units_are_taken_and_a_faulty_year_is_left_out(visit, server, tmp_path):
    files = [*sorted((CASES / "03_at_age_units").glob("[nw]*")), tmp_path / "catage.csv"]
    files[-1].write_bytes((CASES / "06_one_cell" / "catch_thousands.csv").read_bytes())
    viewer = visit(server, "predation_loss?view=calculator").press("Use your own data").upload(*files)
    assert "Is it numbers in thousand, weight in kg and catch in thousand?" in viewer.problems[0]
    assert "catage.csv, row 2, column “3”: the catch of 8 600 thousand" in viewer.press("Use those units").text
    assert viewer.press("Use these data").figures[0] == "13.24 kt"
    assert "There is no result for 2018." in viewer.text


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
    assert shown in viewer.texts("[data-testid=stMain]")[0]
    assert shown in viewer.reload().texts("[data-testid=stMain]")[0]
