"""Starts Streamlit for the `shoalboard` command, which runs this file by its path, as `core` may not import it."""

import runpy
import sys
import threading
import time
from collections.abc import Callable, Sequence

import streamlit as st
from streamlit import runtime


def serve(arguments: Sequence[str], when_listening: Callable[[int], None]) -> None:
    """Runs in this process, so that stopping the command stops the server. `when_listening` is told the port."""

    def watch() -> None:
        # Streamlit may first have to look for a free port.
        while not runtime.exists() or runtime.get_instance().state is runtime.RuntimeState.INITIAL:
            time.sleep(0.05)
        when_listening(st.get_option("server.port"))

    threading.Thread(target=watch, daemon=True).start()
    sys.argv = ["streamlit", "run", *arguments]
    runpy.run_module("streamlit", run_name="__main__")
