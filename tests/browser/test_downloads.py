from xml.etree import ElementTree

import docx
import openpyxl
import pandas as pd
import pytest
from PIL import Image

from core.meeting import file
from tests.support.dashboard import serve
from tests.support.meeting import AWKWARD, full_meeting


def test_a_chart_in_every_form_from_a_server_without_a_browser(visit, tmp_path):
    with serve(tmp_path, BROWSER_PATH=str(tmp_path / "none")) as server:
        viewer = visit(server, "tac_lookup?preset=CMPg", color_scheme="dark").press("Download")
        png = viewer.download("PNG", tmp_path)
        assert png.name == "shoalboard-initial-tac-against-the-november-survey-a4-text-width.png"
        with Image.open(png) as image:
            assert image.info["dpi"] == pytest.approx((300, 300), abs=0.1)
            assert image.width / 300 * 25.4 == pytest.approx(160, abs=1)
            assert image.convert("RGBA").getpixel((2, 2)) == (255, 255, 255, 255)
        svg = ElementTree.parse(viewer.click("Slide").download("SVG", tmp_path)).getroot()
        assert (svg.get("width"), svg.get("height")) == ("1280", "720")
        assert all(words in "".join(svg.itertext()) for words in ("Initial TAC (kt)", "CMPg", "gives 183 750 t"))
        with Image.open(viewer.click("Print style (greyscale)").download("PNG", tmp_path)) as image:
            assert image.convert("RGB").convert("HSV").getextrema()[1][1] < 5
        data = pd.read_csv(viewer.download("CSV", tmp_path), index_col=0)
        assert data.loc[650].tolist() == [183.75]
        book = openpyxl.load_workbook(viewer.download("Excel", tmp_path))
        assert (650, 183.75) in book["Data"].values
        assert dict(book["Settings"].values)["Rule"] == "CMPg"
        page = viewer.download("Interactive HTML", tmp_path)

        viewer.close_panel().press("Add to report").go("Report").press("Build the Word file")
        assert "Install Chrome or Chromium" in viewer.problems[0]
        assert viewer.download("Download HTML", tmp_path).stat().st_size > 1_000_000
    viewer.page.goto(page.as_uri())
    viewer.page.locator(".legendtext", has_text="CMPg").wait_for()


def test_both_reports(visit, server, tmp_path):
    (tmp_path / "meeting.json").write_bytes(file.dumps(full_meeting()))
    viewer = visit(server, "report?view=file").upload(tmp_path / "meeting.json")
    saved = viewer.download("Save the meeting file", tmp_path).read_bytes()
    assert file.loads(saved).report_state == file.loads((tmp_path / "meeting.json").read_bytes()).report_state
    viewer.tab("Report").press("Build the Word file")
    document = docx.Document(viewer.download("Download Word", tmp_path))
    assert (len(document.inline_shapes), len(document.tables)) == (1, 2)
    assert "Agreed: " + " ".join(AWKWARD) in [paragraph.text for paragraph in document.paragraphs]
    viewer.page.goto(viewer.download("Download HTML", tmp_path).as_uri())
    viewer.page.locator(".legendtext").first.wait_for()
    assert set(AWKWARD) <= set(viewer.texts(".legendtext")) & set(viewer.texts("td"))
    assert viewer.texts("h1") == [" ".join(AWKWARD)]
    assert len(viewer.texts("section")) == 3
    assert "183 750" in viewer.texts("td")
