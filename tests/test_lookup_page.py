"""Every view of the TAC lookup, under each kind of rule."""

import pytest
from streamlit.testing.v1 import AppTest

from tests.support.dashboard import ROOT

VIEWS = ("curve", "working", "advice", "compare", "pins", "reverse", "error", "tables", "list", "edit")


def shown(**parameters):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=60).switch_page("pages/tac_lookup.py")
    app.query_params.update(parameters)
    assert not app.run().exception
    return " ".join(element.proto.body for element in app.get("html"))


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize(
    ("inputs", "tac"),
    [
        ({"biomass": "500", "recruits": "100", "compare": "CMPg,escapement"}, "198 216 t"),
        (
            {"preset": "biscay-anchovy", "set_g": "0.408", "this_biomass_t": "99254", "compare": "escapement"},
            "31 896 t",
        ),
        ({"preset": "ices-rfb", "compare": "ices-rb,ices-chr"}, "1 875 t"),
    ],
    ids=["anchovy", "one biomass", "series"],
)
def test_each_view(inputs, tac, view):
    page = shown(**inputs, view=view)
    assert f'class="sb-value">{tac}<' in page
    assert 'class="sb-problem"' not in page
    assert "was not used" not in page


@pytest.mark.parametrize(
    "text", ["not toml", "parts = 3", 'name = "x"\n[inputs.b]\n[[parts]]\nkind = "cap"\ncap = [1]']
)
def test_a_link_with_a_broken_rule_says_so(text):
    page = shown(preset="own", rule_text=text, view="edit")
    assert "was not used" in page or "The rule: Its unit must be" in page
    assert "could not compute" not in page
