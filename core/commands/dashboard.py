"""With no command, open the dashboard."""

import argparse
import os
import runpy
import sys
from pathlib import Path

from ..errors import InputError, check_range

APP = Path(__file__).resolve().parents[2] / "app.py"
LOOPBACK = "127.0.0.1"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default=LOOPBACK, help="address to listen on (default: this computer only)")
    parser.add_argument("--port", type=int, help="port to listen on (default: the first free one from 8501)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(arguments: argparse.Namespace) -> int:
    if not arguments.host.strip():
        raise InputError("--host needs an address.")
    options = [f"--server.address={arguments.host}", "--browser.gatherUsageStats=false"]
    if arguments.port is not None:
        check_range("--port", arguments.port, 1, 65535)
        options.append(f"--server.port={arguments.port}")
    if arguments.no_browser:
        options.append("--server.headless=true")
    # Streamlit runs in this process, so stopping the command stops the server.
    sys.argv = ["streamlit", "run", os.fspath(APP), *options]
    runpy.run_module("streamlit", run_name="__main__")
    return 0
