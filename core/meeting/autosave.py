"""Each viewer's meeting, kept on disk under a secret token that only their browser holds."""

import json
import logging
import os
import re
import secrets
import threading
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from weakref import WeakValueDictionary

from platformdirs import user_state_path

from ..errors import InputError
from . import file
from .model import Meeting

KEPT_DAYS = 30
_log = logging.getLogger(__name__)


def folder() -> Path:
    return Path(os.environ.get("SHOALBOARD_HOME") or user_state_path("shoalboard", appauthor=False)) / "autosave"


@cache
def _forget_old_meetings(place: Path) -> None:
    """Once for each server."""
    with suppress(OSError):
        for path in place.glob("*.json"):
            if re.match(r"[0-9a-f]{32}\.", path.name) and path.stat().st_mtime < time.time() - KEPT_DAYS * 86400:
                path.unlink()


class Autosave:
    """Inputs have a small file of their own, as they change far more often than the rest."""

    def __init__(self, token: str) -> None:
        self.token, self.meeting, self.problem = token, Meeting(), ""
        self._lock = threading.Lock()
        _forget_old_meetings(folder())
        try:
            if self._work.exists():
                self.meeting = file.loads(self._work.read_bytes())
                self._work.touch()
            if self._inputs.exists():
                self.meeting.inputs = file.loads_inputs(self._inputs.read_bytes())
                self._inputs.touch()
        except (InputError, OSError) as error:
            # A new token leaves the unreadable files as they are, for a later release or a repair.
            _log.warning("Could not restore %s: %s", self._work, error)
            self.token = secrets.token_hex(16)
            self.problem = "Your earlier work could not be restored. The server's log names the file that holds it."

    @property
    def _work(self) -> Path:
        return folder() / f"{self.token}.json"

    @property
    def _inputs(self) -> Path:
        return folder() / f"{self.token}.inputs.json"

    def _write(self, path: Path, content: bytes) -> None:
        try:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            partial = path.with_suffix(".partial")
            partial.write_bytes(content)
            partial.replace(path)
        except OSError as error:
            self.problem = f"Work cannot be kept on disk ({error.strerror}). Save a meeting file before you reload."

    def save_inputs(self) -> None:
        with self._lock:
            self._write(self._inputs, json.dumps(self.meeting.inputs).encode())

    def save(self) -> None:
        with self._lock:
            self._write(self._work, file.dumps(self.meeting))
        self.save_inputs()


_open: WeakValueDictionary[str, Autosave] = WeakValueDictionary()
_opening = threading.Lock()


def for_token(token: object) -> Autosave:
    """The meeting that `token` names, shared by that browser's tabs. Anything but a token starts a new one."""
    if not isinstance(token, str) or not re.fullmatch(r"[0-9a-f]{32}", token):
        token = secrets.token_hex(16)
    with _opening:
        autosave = _open.get(token) or Autosave(token)
        _open[autosave.token] = autosave
        return autosave
