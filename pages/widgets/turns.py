"""All viewers share one Python interpreter, so long work gives way to the pages that will be quick."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_QUICK_SECONDS = 0.3
"""Of the processor's time, after which a run counts as long."""
_PAUSE_PER_SECOND = 10
"""The longest pause for each second of work, so that long work always gets on."""
_LONGEST_PAUSE = 0.5

_quick: set[int] = set()
_changed = threading.Condition()
_run = threading.local()


def _leave() -> None:
    with _changed:
        _quick.discard(threading.get_ident())
        _changed.notify_all()


@contextmanager
def page_run() -> Iterator[None]:
    _run.started = _run.resumed = time.thread_time()
    with _changed:
        _quick.add(threading.get_ident())
    try:
        yield
    finally:
        _leave()


def give_way() -> None:
    """For long work to call often."""
    now = time.thread_time()
    if now < getattr(_run, "started", now) + _QUICK_SECONDS:
        return
    if threading.get_ident() in _quick:
        _leave()
    if _quick:
        with _changed:
            _changed.wait_for(lambda: not _quick, min(_LONGEST_PAUSE, _PAUSE_PER_SECOND * (now - _run.resumed)))
    _run.resumed = now
