"""Reads the CSV and JSON files of an output folder."""
import csv
import json
from pathlib import Path
from typing import Any, Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
NEWEST_FORMAT = 1


class InputError(Exception):
    """A file that cannot be drawn."""

    def __init__(self, place: object, cause: object) -> None:
        super().__init__(f"{place}: {cause}")


class Table:
    """A CSV file with a header and at least one row."""

    def __init__(self, path: Path, required: Sequence[str]) -> None:
        self.path = path
        try:
            with path.open(newline="", encoding="utf-8-sig") as file:
                lines = [(number, row) for number, row in enumerate(csv.reader(file), 1) if row]
        except (OSError, UnicodeError, csv.Error) as error:
            raise InputError(path, f"it cannot be read as a table ({error})") from error
        if len(lines) < 2:
            raise InputError(path, "it has no rows")
        self.names = [name.strip() for name in lines[0][1]]
        self.columns = {name: column for column, name in reversed(list(enumerate(self.names)))}
        self.rows = lines[1:]
        for name in required:
            if name not in self.names:
                raise InputError(path, f"it has no column {name}")
        for number, row in self.rows:
            if len(row) != len(self.names):
                raise InputError(f"{path}:{number}",
                                 f"{len(row)} values stand under {len(self.names)} names")

    def texts(self, name: str) -> list[str]:
        column = self.columns[name]
        return [row[column].strip() for _, row in self.rows]

    def numbers(self, name: str, gaps: bool = False) -> Floats:
        """A column of finite numbers. With `gaps`, an entry may also be empty or NaN."""
        values = np.empty(len(self.rows))
        for index, text in enumerate(self.texts(name)):
            try:
                values[index] = float(text or "nan")
            except ValueError:
                values[index] = np.inf
        faults = np.flatnonzero(np.isinf(values) if gaps else ~np.isfinite(values))
        if faults.size:
            raise InputError(f"{self.path}:{self.rows[faults[0]][0]}",
                             f'{name}: "{self.texts(name)[faults[0]]}" is not a finite number')
        return values


def read_description(path: Path) -> dict[str, Any]:
    """The entries of summary.json or paper.json, and none if the file is absent."""
    if not path.exists():
        return {}
    try:
        entries = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(path, f"it cannot be read as JSON ({error})") from error
    if not isinstance(entries, dict):
        raise InputError(path, "it is not a JSON object")
    version = entries.get("format_version")
    if isinstance(version, int) and version > NEWEST_FORMAT:
        raise InputError(path, f"format version {version} needs a newer splinewave-plot")
    return entries
