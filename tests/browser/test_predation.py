def test_the_calculator_keeps_its_edits(visit, server):
    viewer = visit(server, "predation_loss?view=calculator")
    assert "is above the numbers then alive" in viewer.edit_cell(0.27, 0, 4).problems[0]
    eaten = viewer.edit_cell(0.27, 0, 800).figures[1]
    assert eaten == "570.8 billion"
    assert viewer.go("Sources").go("Predation loss").reload().figures[1] == eaten
