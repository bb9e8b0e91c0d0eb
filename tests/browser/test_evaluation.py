def test_a_rule_goes_to_the_evaluation_and_back(visit, server):
    viewer = visit(server, "tac_lookup?preset=CMPg&critical_biomass=720&stable_tac=100&biomass=720")
    viewer.press("See this rule's risk and catch")
    assert viewer.field("Critical Biomass, Bcrit (kt)").input_value() == "720"
    viewer.type("Critical Biomass, Bcrit (kt)", 620).press("Look up TACs under this rule")
    assert viewer.figures[0] == "247 500 t"
    assert "stable_tac=100" in viewer.page.url
