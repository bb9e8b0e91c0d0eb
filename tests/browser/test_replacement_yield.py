def test_editing_the_horse_mackerel_data(visit, server):
    viewer = visit(server, "replacement_yield?view=edit")
    assert viewer.edit_cell(0.85, 0, None).figures[0] == "98.4 kt"
    assert "Before the edits: 93.7 kt" in viewer.text
    assert "catch for 1986 is negative" in viewer.edit_cell(0.5, 1, -4).problems[0]
    assert viewer.edit_cell(0.5, 1, 105.06).figures[0] == "98.4 kt"
    link = viewer.page.url
    assert viewer.press("Reset").figures[0] == "93.7 kt"
    assert viewer.forget().open(link).figures[0] == "98.4 kt"
