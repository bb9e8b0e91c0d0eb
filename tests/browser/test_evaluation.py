import docx

from core.api import fit_stock
from core.replacement_yield.example import example_stock
from tests.support.dashboard import ROOT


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
