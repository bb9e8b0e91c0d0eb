"""With no command, open the dashboard."""

import argparse
import os
import runpy
import socket
import sys
import threading
import time
import webbrowser
from pathlib import Path

from ..errors import InputError, check_range
from ..meeting import access, folders
from . import flags

APP = Path(__file__).resolve().parents[2] / "app.py"
_SHARED_PORT = 8501


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default=access.HOME, help="address to listen on (default: this computer only)")
    parser.add_argument("--port", type=flags.whole, help="port to listen on (default: the first free one from 8501)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def _own_name(host: str) -> str:
    """The name under which the presenter opens the dashboard."""
    if not access.listens_at_home(host):
        return f"[{host}]" if ":" in host else host
    # Release 1.0.0 may have left its cookie at localhost, so the first visit after it goes that way.
    is_first = (folders.home() / folders.AUTOSAVE).is_dir() and not (folders.home() / folders.STORE).exists()
    return "localhost" if is_first else access.HOME


def _has_a_screen() -> bool:
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))


def _welcome(host: str, opens_browser: bool) -> None:
    """Waits for the server, which may have had to look for a free port."""
    from streamlit import get_option, runtime

    name, code = _own_name(host), access.presenter_pass()
    while not runtime.exists() or runtime.get_instance().state is runtime.RuntimeState.INITIAL:
        time.sleep(0.05)
    port = get_option("server.port")
    address = f"http://{name}:{port}/?{access.PASS}={code}"
    print(f"Shoalboard is running; Ctrl+C stops it. This address opens your meetings, once:\n  {address}", flush=True)
    if host in access.EVERY_ADDRESS:
        print(f"Shoalboard is open to this network, with no login: http://{socket.gethostname()}:{port}", flush=True)
    if opens_browser:
        webbrowser.open(address)


def run(arguments: argparse.Namespace) -> int:
    if not arguments.host.strip():
        raise InputError("--host needs an address.")
    options = [f"--server.address={arguments.host}", "--browser.gatherUsageStats=false", "--server.headless=true"]
    # When sharing, Streamlit's welcome would ask a web service for this computer's public address.
    options.append("--logger.hideWelcomeMessage=true")
    shared = arguments.host in access.EVERY_ADDRESS
    # The room needs an address that does not move.
    port = _SHARED_PORT if shared and arguments.port is None else arguments.port
    if port is not None:
        check_range("--port", port, 1, 65535)
        options.append(f"--server.port={port}")
    # Imported here first, as two threads that import it together could each get half of it.
    import streamlit  # noqa: F401

    opens_browser = not arguments.no_browser and _has_a_screen()
    threading.Thread(target=_welcome, args=(arguments.host, opens_browser), daemon=True).start()
    # Streamlit runs in this process, so stopping the command stops the server.
    sys.argv = ["streamlit", "run", os.fspath(APP), *options]
    try:
        runpy.run_module("streamlit", run_name="__main__")
    except OSError as error:
        raise InputError(f"Cannot listen on {arguments.host}: {error.strerror}.") from None
    return 0
