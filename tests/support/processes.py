"""New processes that have the libraries loaded already, which saves each about two seconds. POSIX only."""

import multiprocessing
import os
import sys
from types import ModuleType

import pytest

CAN_FORK = "forkserver" in multiprocessing.get_all_start_methods()
# None of our own modules, so that a fresh server still has to load them in the right order.
_LIBRARIES = (
    *("streamlit.web.cli", "streamlit.web.bootstrap", "streamlit.emojis", "streamlit.material_icon_names", "uvicorn"),
    *("pandas", "plotly.graph_objects", "plotly.io", "scipy.optimize", "arviz_stats.base", "jsonschema", "openpyxl"),
    *("docx", "xlsxwriter"),
)


def start(target, *arguments):
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(list(_LIBRARIES))
    process = context.Process(target=target, args=arguments)
    # Streamlit's AppTest leaves a page as the main module, which the new process would run.
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "__main__", ModuleType("__main__"))
        process.start()
    return process


def _shoalboard(arguments, cwd, environment, log):
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    with open(log, "ab") as out:  # noqa: PTH123
        for stream in (sys.stdout, sys.stderr):
            os.dup2(out.fileno(), stream.fileno())
    from core.cli import main

    sys.exit(main(arguments))


class ForkedCommand:
    """Runs `shoalboard`, and has as much of Popen as the tests use."""

    def __init__(self, arguments, cwd, environment, log):
        self._process = process = start(_shoalboard, arguments, str(cwd), environment, str(log))
        self.pid, self.terminate, self.kill = process.pid, process.terminate, process.kill

    def poll(self):
        return self._process.exitcode

    def wait(self):
        self._process.join()
