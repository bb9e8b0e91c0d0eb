import pytest
from playwright.sync_api import sync_playwright

from tests.support.dashboard import QUIET, Viewer, serve


@pytest.fixture(scope="session")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with serve(tmp_path_factory.mktemp("server")) as process:
        yield process
    log = process.log.read_text()
    assert not any(word in log for word in ("Traceback", "eprecat", "Warning", "Session State API")), log


@pytest.fixture
def visit(browser):
    """Opens a new browser on a server. None may have reached beyond loopback or met a script error."""
    viewers = []

    def new_viewer(server, path="", **options):
        viewers.append(Viewer(browser, server.url, **options))
        return viewers[-1].open(path)

    yield new_viewer
    for viewer in viewers:
        viewer.context.close()
        assert (viewer.outside, viewer.script_errors) == ([], [])
