import docx

from core.api import fit_stock
from core.replacement_yield.example import example_stock
from tests.support.dashboard import ROOT


def test_a_rule_goes_to_the_evaluation_and_back(visit, server):
    viewer = visit(server, "rule_evaluation?stock=own&simulations=100")
    viewer.open("tac_lookup?preset=CMPg&critical_biomass=720&stable_tac=100&biomass=720")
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


class Counted:
    """Counts what a person does. Choosing from a list, or a file, takes two actions; so does typing in a field."""

    def __init__(self, viewer):
        self.viewer, self.actions = viewer, 0

    def __getattr__(self, name):
        self.actions += 2 if name in ("choose", "type", "upload") else 1
        return getattr(self.viewer, name)


def from_a_fit_to_the_report(person, folder):
    """The tutorial from its second step. Returns what was seen on the way."""
    viewer = person.viewer
    person.press("Add to report")
    person.press("Test a rule on this stock")
    viewer.page.get_by_role("heading", level=1, name="Rule evaluation").wait_for()
    viewer.settle()
    person.choose("Rule", "ICES chr")
    untuned, is_pointed_out = viewer.figures, "out of scale" in viewer.text
    assert is_pointed_out == (float(untuned[0]) > 0.5)
    person.tab("Tune")
    person.press("Use this value")
    tuned = viewer.figures
    assert 0.045 <= float(tuned[0]) <= 0.05
    person.press("Add to report")
    person.press("Look up next year's TAC")
    viewer.page.get_by_role("heading", level=1, name="TAC lookup").wait_for()
    tac = viewer.settle().figures[0]
    assert "last year's TAC is taken to be its catch" in viewer.text
    person.press("Add to report")
    person.go("Report")
    person.press("Build the Word file")
    report = docx.Document(person.download("Word", folder))
    words = " ".join(one.text for one in report.paragraphs).replace("\xa0", " ")
    assert "Tuning: ICES chr" in words
    assert f"H: {tuned[3]}" in words
    assert not viewer.problems
    assert person.actions <= 25
    return [*untuned, *tuned, tac], words


def test_the_tutorial(visit, server, tmp_path):
    person = Counted(visit(server, ""))
    person.go("Replacement yield")
    person.choose("Series", "Simulated example")
    seen, words = from_a_fit_to_the_report(person, tmp_path)
    assert "Simulated from a fit to simulated data" in words
    tutorial = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    assert f"MSY at {fit_stock(example_stock(), 'schaefer').msy:.1f} kt" in tutorial
    assert [figure for figure in seen if f"**{figure}**" not in tutorial] == []


def test_a_newcomers_file_goes_the_same_way(visit, server, tmp_path, outside):
    person = Counted(visit(server, ""))
    person.go("Replacement yield")
    person.press("Use your own data")
    person.upload(outside / "production" / "polacheck_albacore.csv")
    person.choose("Unit of catch", "kt")
    person.press("Use these data")
    person.click("Schaefer")
    seen, words = from_a_fit_to_the_report(person, tmp_path)
    assert "polacheck_albacore.csv, Schaefer" in words
    assert 10 < float(seen[4].removesuffix(" kt")) < 19.4, "the mean catch is below MSY"
