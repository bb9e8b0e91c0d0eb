"""Puts the columns of one or more tables together on their keys, such as year and age."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..errors import InputError
from ..text import listing
from .cells import shown
from .form import Column


def refuse(column: Column, faulty: "np.ndarray | pd.Series[bool]", problem: str) -> None:
    if faulty.any():
        raise InputError(f"{column.raw.place(int(np.argmax(faulty)))}: {problem}.")


def check_keys(keys: Sequence[Column], holds_data: np.ndarray) -> None:
    """Each row that holds data has every key, and no two such rows have the same keys."""
    for key in keys:
        assert key.role is not None
        refuse(key, holds_data & (pd.isna(key.values) | (key.values == "")), f"the {key.role.label.lower()} is missing")
    if not keys:
        return
    table = pd.DataFrame({place: key.values for place, key in enumerate(keys)})[holds_data]
    if (repeats := table.duplicated()).any():
        index = int(table.index[repeats][0])
        earlier = int(table.index[(table == table.loc[index]).all(axis=1)][0])
        which = ", ".join(f"{key.role.label.lower()} {shown(key.raw.cells[index])}" for key in keys if key.role)
        first_place = keys[0].raw.place(earlier).removeprefix(f"{keys[0].table.sheet.name}, ")
        raise InputError(f"{keys[0].raw.place(index)}: {which} is repeated; it is also at {first_place}.")


def joined(
    columns: list[Column], keys: Sequence[str], complete: Sequence[str] = (), *, as_written: bool = False
) -> pd.DataFrame:
    """A column for each role, by default in its first unit, sorted by `keys`. Roles in `complete` have no gaps."""
    frames = []
    for table in dict.fromkeys(column.table for column in columns):
        own = {column.role.name: column for column in columns if column.table is table and column.role}
        frame = pd.DataFrame({name: column.values if as_written else column.converted for name, column in own.items()})
        values = frame.drop(columns=list(keys), errors="ignore")
        if values.columns.empty:
            continue
        holds_data = values.notna().any(axis=1).to_numpy()
        check_keys([own[key] for key in keys if key in own], holds_data)
        for name in own.keys() & set(complete):
            refuse(own[name], holds_data & frame[name].isna().to_numpy(), "a value is needed here")
        frames.append((table.sheet.name, frame[holds_data]))
    if not frames or all(frame.empty for _, frame in frames):
        raise InputError("The columns that were found hold no values.")
    result = frames[0][1]
    shared = [key for key in keys if key in result]
    for name, frame in frames[1:]:
        if not shared or [key for key in keys if key in frame] != shared:
            raise InputError(f"{name} cannot be joined to {frames[0][0]}: both need {listing(shared or ['a year'])}.")
        result = result.merge(frame, on=shared, how="outer")
    if "year" in shared:
        result = result.astype({"year": int})
    return result.sort_values(shared, ignore_index=True, kind="stable") if shared else result.reset_index(drop=True)


def drop_zero_surveys(column: Column, notes: list[str]) -> None:
    if zeros := int((column.values == 0).sum()):
        column.values = np.where(column.values == 0, np.nan, column.values)
        notes.append(f"“{column.name}” has {zeros} value{'s' if zeros > 1 else ''} of 0, taken as no survey.")
