def test_a_rule_goes_to_the_evaluation_and_back(visit, server):
    viewer = visit(server, "tac_lookup?preset=CMPg&critical_biomass=720&stable_tac=100&biomass=720")
    viewer.press("See this rule's risk and catch")
    assert viewer.field("Critical Biomass, Bcrit (kt)").input_value() == "720"
    viewer.type("Critical Biomass, Bcrit (kt)", 620).press("Look up TACs under this rule")
    assert viewer.figures[0] == "247 500 t"
    assert "stable_tac=100" in viewer.page.url


def test_an_assumption_is_edited_and_its_weight_is_shown(visit, server):
    viewer = visit(server, "rule_evaluation?simulations=500&view=sensitivity")
    before = float(viewer.figures[0])
    assert "Main catch (months after 1 May): 1 to 4" in viewer.texts(".ytick")
    viewer.press("Simulation").type("Main catch (months after 1 May)", "3,5")
    assert float(viewer.figures[0]) > before + 0.015
    assert "main_catch_date=3.5" in viewer.page.url
    viewer.type("Main catch (months after 1 May)", "0")
    assert viewer.problems == ["The main catch cannot come before the recruit survey, which sets its TAC."]
    assert viewer.field("Main catch (months after 1 May)").input_value() == "0"
