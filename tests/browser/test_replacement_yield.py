def test_editing_the_horse_mackerel_data(visit, server):
    viewer = visit(server, "replacement_yield?view=edit")
    assert viewer.edit_cell(0.85, 0, None).figures[0] == "98.4 kt"
    assert "Before the edits: 93.7 kt" in viewer.text
    assert "catch for 1986 is negative" in viewer.edit_cell(0.5, 1, -4).problems[0]
    assert viewer.edit_cell(0.5, 1, 105.06).figures[0] == "98.4 kt"
    assert visit(server, viewer.page.url).figures[0] == "98.4 kt"
    assert viewer.press("Reset").figures[0] == "93.7 kt"


def test_an_index_is_fitted_once_it_has_a_q_or_a_production_model(visit, server):
    viewer = visit(server, "replacement_yield?series=example&model=constant")
    assert "is a relative index" in viewer.problems[0]
    viewer.press("Surveys").type("Catchability, q", "0,8").close_panel()
    assert viewer.figures[2] == "Poor fit"
    viewer.press("Surveys").type("Catchability, q", "", key="Tab").close_panel()
    assert viewer.press("Fit the Schaefer model").figures[:2] == ["49.3 kt", "49.4 kt"]
    viewer.press("Start and priors").type("Prior on r, median", "0.2").type("Prior on r, log spread", "0.01")
    assert float(viewer.close_panel().figures[1].split()[0]) < 45
    assert "rule_evaluation" in viewer.press("Test a rule on this stock").page.url
