def test_a_figure_is_found_and_opens_in_the_same_tab_with_a_way_back_to_the_inputs(visit, server):
    viewer = visit(server, "tac_lookup?view=curve&biomass=512")
    viewer.go("Sources").tab("The papers' figures").type("Search the figures", "table 5a")
    assert len(viewer.texts(".sb-tag")) == 1
    viewer.page.get_by_role("link", name="Table 5a").click()
    viewer.page.get_by_text("Initial TAC lookup table").wait_for()
    assert len(viewer.settle().context.pages) == 1
    assert "183 750" in viewer.text
    assert "biomass=512" not in viewer.page.url
    viewer.press("Undo")
    assert "biomass=512" in viewer.page.url
    assert viewer.problems == []
