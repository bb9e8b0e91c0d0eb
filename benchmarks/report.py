"""Prints each measurement beside its target, and remembers any miss for the exit code."""

import sys
from typing import NoReturn

_missed: list[str] = []


def record(name: str, value: float, target: float, unit: str, note: str = "") -> None:
    if not value <= target:
        _missed.append(name)
    print(
        f"{name:58} {value:8.2f} {unit:3} target {target:<5g} {'ok' if value <= target else 'MISSED':7}{note}",
        flush=True,
    )


def finish() -> NoReturn:
    sys.exit(f"Missed: {'; '.join(_missed)}" if _missed else 0)
