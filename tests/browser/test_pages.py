import sys

import pytest

from tests.support.dashboard import PAGES, serve

OVERFLOW = (
    "(() => "
    "{ const main = document.querySelector('[data-testid=stMain]'); return main.scrollWidth - main.clientWidth; })()"
)


@pytest.mark.parametrize("path", PAGES)
def test_each_page_opens_by_its_url_on_a_fresh_server_and_every_tab_draws(visit, tmp_path, path):
    with serve(tmp_path) as server:
        viewer = visit(server, path)
        assert path.split("_")[0] in viewer.texts("h1")[0].lower()
        if path != "report":
            answer = viewer.page.locator(".sb-value").first.bounding_box()
            assert answer["y"] + answer["height"] < 720
        for tab in viewer.texts("[role=tab]")[1:]:
            assert viewer.problems == []
            viewer.tab(tab)
            assert viewer.page.locator("[role=tabpanel]:visible [data-testid=stElementContainer]").count() > 0
        assert viewer.problems == []
        assert "Traceback" not in server.log.read_text()


@pytest.mark.parametrize("path", PAGES)
def test_nothing_overflows_on_a_phone(visit, server, path):
    viewer = visit(server, path, viewport={"width": 390, "height": 844}, color_scheme="dark")
    assert viewer.page.evaluate(OVERFLOW) <= 0


def test_streamlit_run_works_too(visit, tmp_path):
    command = [sys.executable, "-m", "streamlit", "run", "app.py", "--server.port={port}", "--server.headless=true"]
    with serve(tmp_path, command=command) as server:
        assert visit(server, "replacement_yield").figures[0] == "93.7 kt"
