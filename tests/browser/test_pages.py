import sys

import pytest

from tests.support.dashboard import PAGES, serve

OVERFLOW = (
    "(() => "
    "{ const main = document.querySelector('[data-testid=stMain]'); return main.scrollWidth - main.clientWidth; })()"
)


@pytest.mark.parametrize("path", PAGES)
def test_each_page_opens_by_its_url_on_a_fresh_server_and_every_tab_draws(visit, tmp_path, path):
    with serve(tmp_path) as server:
        viewer = visit(server, path)
        assert path.split("_")[0] in viewer.texts("h1")[0].lower()
        if path != "report":
            answer = viewer.page.locator(".sb-value").first.bounding_box()
            assert answer["y"] + answer["height"] < 720
        for tab in viewer.texts("[role=tab]")[1:]:
            assert viewer.problems == []
            viewer.tab(tab)
            assert viewer.page.locator("[role=tabpanel]:visible [data-testid=stElementContainer]").count() > 0
        assert viewer.problems == []
        assert "Traceback" not in server.log.read_text()


@pytest.mark.parametrize("path", PAGES)
def test_nothing_overflows_on_a_phone(visit, server, path):
    viewer = visit(server, path, viewport={"width": 390, "height": 844}, color_scheme="dark")
    assert viewer.page.evaluate(OVERFLOW) <= 0


def test_streamlit_run_works_too(visit, tmp_path):
    command = [sys.executable, "-m", "streamlit", "run", "app.py", "--server.port={port}", "--server.headless=true"]
    with serve(tmp_path, command=command) as server:
        assert visit(server, "replacement_yield").figures[0] == "93.7 kt"


def test_650_under_cmpg(visit, server):
    viewer = visit(server, "tac_lookup?biomass=300").choose("Rule", "CMPg").type("November survey (kt)", 650)
    assert viewer.figures[0] == "183 750 t"
    assert "smoothing band" in viewer.texts(".sb-note")[0]
    assert viewer.type("Recruit survey (billion)", 190).figures[1] == "350 000 t"
    assert viewer.type("Recruit survey (billion)", "").figures[1] == "–"


def test_bad_input_shows_no_answer_and_keeps_what_was_typed(visit, server):
    viewer = visit(server, "tac_lookup").type("November survey (kt)", 650_000)
    assert viewer.figures == []
    assert "Did you mean 650 kt?" in viewer.problems[0]
    assert viewer.press("Yes, use 650 kt").figures[0] == "104 207 t"
    viewer.type("November survey (kt)", -5)
    assert (viewer.figures, viewer.problems) == ([], ["November survey (kt) must be at least 0, not -5."])
    assert viewer.field("November survey (kt)").input_value() == "-5"
    assert viewer.type("November survey (kt)", "").figures == []
    viewer.type("November survey (kt)", 700).type("Critical Biomass, Bcrit (kt)", 0)
    assert "must be above 0" in viewer.problems[0]
    assert viewer.type("Critical Biomass, Bcrit (kt)", 600).figures[0] == "247 500 t"


def test_every_parameter_is_editable_and_a_pin_can_be_recalled(visit, server):
    viewer = visit(server, "tac_lookup?view=pins&biomass=900").press("More").type("Last year's final TAC (kt)", 300)
    assert viewer.type("Largest yearly cut (share)", 0.1).close_panel().figures[0] == "270 000 t"
    assert viewer.type("Name for this what-if", "Gentle").press("Reset").figures[0] == "104 207 t"
    assert viewer.press("Recall").figures[0] == "270 000 t"
    assert "Gentle" not in viewer.press("Remove").texts("td")


def edit_cell(viewer, column_x, row, value):
    grid = viewer.page.locator("[data-testid=stDataFrame] canvas").first.bounding_box()
    viewer.page.mouse.click(grid["x"] + column_x * grid["width"], grid["y"] + 35 * (row + 1.5))
    viewer.page.wait_for_timeout(300)
    if value is None:
        viewer.page.keyboard.press("Delete")
    else:
        viewer.page.keyboard.press("Enter")
        viewer.page.locator(".gdg-input").fill(str(value))
        viewer.page.wait_for_timeout(200)
        viewer.page.keyboard.press("Enter")
    viewer.page.wait_for_timeout(500)
    return viewer.settle()


def test_editing_the_horse_mackerel_data(visit, server):
    viewer = visit(server, "replacement_yield?view=edit")
    assert edit_cell(viewer, 0.85, 0, None).figures[0] == "98.4 kt"
    assert "Before the edits: 93.7 kt" in viewer.text
    assert "catch for 1986 is negative" in edit_cell(viewer, 0.5, 1, -4).problems[0]
    assert edit_cell(viewer, 0.5, 1, 105.06).figures[0] == "98.4 kt"
    assert visit(server, viewer.page.url).figures[0] == "98.4 kt"
    assert viewer.press("Reset").figures[0] == "93.7 kt"


def test_the_calculator_keeps_its_edits(visit, server):
    viewer = visit(server, "predation_loss?view=calculator")
    assert "is above the numbers then alive" in edit_cell(viewer, 0.27, 0, 4).problems[0]
    eaten = edit_cell(viewer, 0.27, 0, 800).figures[1]
    assert eaten == "570.8 billion"
    assert viewer.go("Sources").go("Predation loss").reload().figures[1] == eaten


def test_a_rule_goes_to_the_evaluation_and_back(visit, server):
    viewer = visit(server, "tac_lookup?preset=CMPg&critical_biomass=720&stable_tac=100&biomass=720")
    viewer.press("See this rule's risk and catch")
    assert viewer.field("Critical Biomass, Bcrit (kt)").input_value() == "720"
    viewer.type("Critical Biomass, Bcrit (kt)", 620).press("Look up TACs under this rule")
    assert viewer.figures[0] == "247 500 t"
    assert "stable_tac=100" in viewer.page.url


def test_the_anchovy_posterior_becomes_the_operating_model(visit, server):
    viewer = visit(server, "anchovy?view=posterior&steps=200").press("Sample the posterior")
    assert "have not converged" in viewer.text
    viewer.press("Use as the operating model")
    assert "Operating model: our anchovy posterior (not converged)" in viewer.text
    assert viewer.problems == []
