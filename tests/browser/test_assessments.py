from core.assessment.simulated import simulate
from core.export.spreadsheet import to_csv


def test_the_mode_is_shown_before_its_intervals(visit, server):
    viewer = visit(server, "sources")
    viewer.page.goto(f"{server.url}/anchovy?anchovy_adult_mortality=1.15")
    viewer.page.get_by_text("Its 95% interval is on the way").first.wait_for()
    first = viewer.figures
    viewer.settle()
    assert viewer.figures == first
    assert all(note.startswith("95% interval") for note in viewer.texts(".sb-note"))
    assert viewer.page.get_by_test_id("stPlotlyChart").count() == 1
    assert viewer.problems == []


def test_the_posterior_is_refused_as_the_operating_model_until_it_is_one_whole_stock(visit, server, tmp_path):
    viewer = visit(server, "anchovy?view=posterior&steps=200")
    assert "has no egg survey or recruit survey and ends in 2015" in viewer.text
    assert viewer.page.get_by_role("button", name="Use as the operating model").is_disabled()
    table = simulate("anchovy", 0).series.table.head(24)
    (tmp_path / "full.csv").write_bytes(to_csv(table.assign(year=table["year"] + 12)))
    viewer.press("Use your own series").upload(tmp_path / "full.csv").press("Use these data")
    viewer.page.get_by_text("Biomass, November 2019").wait_for()
    viewer.press("Sample the posterior").page.get_by_text("Run more steps before you rely").wait_for()
    viewer.settle().press("Use as the operating model")
    viewer.page.get_by_text("our anchovy posterior (not converged)").first.wait_for()
    viewer.settle()
    assert viewer.problems == []
