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
