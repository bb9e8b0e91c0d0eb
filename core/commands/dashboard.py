"""With no command, open the dashboard."""

import argparse
import os
import runpy
import socket
import sys
from pathlib import Path

from ..errors import InputError, check_range

APP = Path(__file__).resolve().parents[2] / "app.py"
LOOPBACK = "127.0.0.1"
_SHARED_PORT = 8501


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default=LOOPBACK, help="address to listen on (default: this computer only)")
    parser.add_argument("--port", type=int, help="port to listen on (default: the first free one from 8501)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(arguments: argparse.Namespace) -> int:
    if not arguments.host.strip():
        raise InputError("--host needs an address.")
    options = [f"--server.address={arguments.host}", "--browser.gatherUsageStats=false"]
    shared = arguments.host in ("0.0.0.0", "::")
    # The room needs an address that does not move.
    port = _SHARED_PORT if shared and arguments.port is None else arguments.port
    if port is not None:
        check_range("--port", port, 1, 65535)
        options.append(f"--server.port={port}")
    if arguments.no_browser:
        options.append("--server.headless=true")
    if shared:
        # Streamlit's welcome would ask a web service for this computer's public address.
        options.append("--logger.hideWelcomeMessage=true")
        print(f"Shoalboard is open to this network, with no login: http://{socket.gethostname()}:{port}")
    # Streamlit runs in this process, so stopping the command stops the server.
    sys.argv = ["streamlit", "run", os.fspath(APP), *options]
    try:
        runpy.run_module("streamlit", run_name="__main__")
    except OSError as error:
        raise InputError(f"Cannot listen on {arguments.host}: {error.strerror}.") from None
    return 0
