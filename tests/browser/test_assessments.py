def test_the_mode_is_shown_before_its_intervals(visit, server):
    viewer = visit(server, "sources")
    viewer.page.goto(f"{server.url}/anchovy?anchovy_adult_mortality=1.15&last_year=1999")
    viewer.page.get_by_text("Its 95% interval is on the way").first.wait_for()
    first = viewer.figures
    viewer.settle()
    assert viewer.figures == first
    assert all(note.startswith("95% interval") for note in viewer.texts(".sb-note"))
    assert viewer.page.get_by_test_id("stPlotlyChart").count() == 1
    assert viewer.problems == []
