"""The file of a running sweep: rows go in as they finish, so that a stopped sweep can be resumed."""

import math
import os
import time
from pathlib import Path

from adaptsim.checks import InputError
from adaptsim.files.disk import check_writable, writing
from adaptsim.files.save_load import load_table, save
from adaptsim.files.table import Row, Table, csv_lines, is_json
from adaptsim.sweeps.point import Point

_BYTES_PER_ROW = 1500


def finished_rows(path: Path, identity: str, points: list[Point], seed: int | None) -> Table:
    """What an earlier run of this very sweep left in the file."""
    table = load_table(path)
    advice = "Give the same arguments as before, or choose another file."
    if not {"row", "sweep_seed", "sweep_id"} <= set(table.columns):
        raise InputError(
            f"{path} has no row, sweep_seed or sweep_id column, so it cannot be resumed. Choose another file."
        )
    rows = table.rows
    if rows and rows[-1]["sweep_id"] != identity and identity.startswith(rows[-1]["sweep_id"].lower()):
        rows = rows[:-1]  # cut off in its last cell
    for row in rows:
        if row["sweep_id"].lower() != identity or row["row"] not in range(len(points)):
            raise InputError(f"{path} belongs to a different sweep. {advice}")
        if row["sweep_seed"] is None or row["sweep_seed"] != (
            rows[0]["sweep_seed"] if seed is None else seed
        ):
            raise InputError(
                f"{path} belongs to a different sweep: its seed is {row['sweep_seed']}. {advice}"
            )
        for name, planned in points[row["row"]].inputs().items():
            found = row.get(name, 1.0 if name == "hill" else None)  # a file may be older than that column
            close = isinstance(found, float) and math.isclose(found, planned, rel_tol=0.006)
            if found != planned and not close:  # a spreadsheet may have rounded it
                raise InputError(
                    f"{path}, row {row['row']}: {name} is {found}, but this sweep has {planned}. {advice}"
                )
    return Table(table.columns, rows, table.note)


class Journal:
    """Writes each row of a sweep to its file as soon as it is known."""

    def __init__(self, path: Path, table: Table, points: int, overwrite: bool) -> None:
        self._path, self._json = path, is_json(path)
        check_writable(path, overwrite, points * _BYTES_PER_ROW)
        self._table = Table(table.columns, list(table.rows))
        self._next_rewrite = 0.0
        save(table, path, overwrite=overwrite)

    def add(self, row: Row) -> None:
        self._table.rows.append(row)
        if not self._json:
            with writing(self._path), open(self._path, "a", encoding="utf-8", newline="") as file:
                file.write(csv_lines([[row.get(name) for name in self._table.columns]]))
                file.flush()
                os.fsync(file.fileno())
        elif (start := time.monotonic()) >= self._next_rewrite:
            # JSON cannot be appended to. Rewriting it may take a tenth of the time at most.
            save(self._table, self._path, overwrite=True)
            self._next_rewrite = start + 10 * (time.monotonic() - start)
