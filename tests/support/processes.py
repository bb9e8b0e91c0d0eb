"""New processes that have the libraries loaded already, which saves each about two seconds. POSIX only."""

import multiprocessing
import os
import sys
from types import ModuleType

from core.cli import COMMANDS, main

CAN_FORK = "forkserver" in multiprocessing.get_all_start_methods()
# Of our own, only what the command loads before it serves, so that each page still has to load its own.
_LIBRARIES = (
    *("streamlit.web.cli", "streamlit.web.bootstrap", "streamlit.emojis", "streamlit.material_icon_names", "uvicorn"),
    *("pandas", "plotly.graph_objects", "plotly.io", "scipy.optimize", "arviz_stats.base", "jsonschema", "openpyxl"),
    *("docx", "xlsxwriter", "core.cli", "core.meeting.library", *(f"core.commands.{name}" for name in COMMANDS)),
)


def start(target, *arguments):
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(list(_LIBRARIES))
    process = context.Process(target=target, args=arguments)
    # Streamlit's AppTest leaves a page as the main module, which the new process would run.
    before, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        process.start()
    finally:
        sys.modules["__main__"] = before
    return process


def _shoalboard(arguments, cwd, environment, log):
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    with open(log, "ab") as out:  # noqa: PTH123
        for stream in (sys.stdout, sys.stderr):
            os.dup2(out.fileno(), stream.fileno())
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
