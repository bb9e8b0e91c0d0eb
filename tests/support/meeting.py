"""A meeting with one of everything, and text that must stay text."""

from core import predation
from core.charts import tac_lookup, tac_tables
from core.harvest.lookup import Scenario
from core.harvest.parameters import PRESETS
from core.meeting.model import Meeting, OwnTable

AWKWARD = ("=1+1", "<script>alert(1)</script>", "**x**", "$a$", "Baía Farta")


def full_meeting():
    own = OwnTable("Baía Farta.xlsx", predation.example())
    meeting = Meeting({"tac_lookup": {"biomass": "720", "preset": "CMPg"}, "predation_loss": {"at_age": own.digest}})
    meeting.tables["predation_loss.at_age"] = own
    for place, name in enumerate(AWKWARD):
        meeting.pin(name, Scenario(PRESETS["CMPg"], 650 - 50 * place, 100 if place % 2 else None))
    scenario, report = Scenario(PRESETS["CMPg"], 650), meeting.report
    report.title, report.date, report.notes = " ".join(AWKWARD), "2026-12-01", "\n".join(AWKWARD)
    report.add(tac_lookup.rule_curve(scenario, {}, meeting.pins))
    report.add(tac_tables.pin_table(meeting.pins))
    report.add(tac_tables.lookup_table(scenario, {}, [300, 650]))
    report.items[0].note = "Agreed: " + " ".join(AWKWARD)
    return meeting
