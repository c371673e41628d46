"""The file of a running sweep: rows go in as they finish, so that a stopped sweep can be resumed."""

import math
import os
import time
import warnings
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from adaptsim.base.checks import InputError
from adaptsim.base.disk import WriteError, check_writable, spare_name, writing
from adaptsim.base.documents import is_json
from adaptsim.files.save_load import load_table, save
from adaptsim.results.result import ResultWarning
from adaptsim.results.rows import Row, csv_lines
from adaptsim.results.table import Table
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
    return replace(table, rows=rows)


class Journal:
    """Writes each row of a sweep to its file as soon as it is known.

    If the file stops taking rows, as when it is opened in Excel, they all go into a spare one.
    """

    def __init__(self, path: Path, table: Table, points: int, overwrite: bool) -> None:
        self._wanted, self._path, self._json = path, path, is_json(path)
        check_writable(path, overwrite, points * _BYTES_PER_ROW)
        self._table = Table(table.columns, list(table.rows))
        self._next_rewrite, self._whole = 0.0, True
        save(table, path, overwrite)

    def add(self, row: Row) -> None:
        self._table.rows.append(row)
        try:
            self._write(row)
        except WriteError as error:
            self._whole = False
            if self._path == self._wanted:
                self._path, self._next_rewrite = spare_name(self._wanted), 0.0
                with suppress(WriteError):
                    self._write(row)
                meanwhile = f"go into {self._path}" if self._whole else "are kept in memory"
                message = f"{error} The sweep goes on, its rows {meanwhile}, and it tries again at the end."
                warnings.warn(message, ResultWarning, stacklevel=1)

    def close(self, table: Table) -> None:
        """Save the rows in their order. If that fails, the error says where they are, and carries them."""
        try:
            save(table, self._wanted, overwrite=True)
        except WriteError as error:
            error.unsaved = table
            with suppress(WriteError):
                spare = spare_name(self._wanted) if self._path == self._wanted else self._path
                save(table, spare, overwrite=True)
                error.args, error.rescued = (f"{error} Nothing is lost: every row is in {spare}.",), True
            raise
        if self._path != self._wanted:
            with suppress(OSError):
                self._path.unlink()

    def _write(self, row: Row) -> None:
        if self._whole and not self._json:
            with writing(self._path), open(self._path, "a", encoding="utf-8", newline="") as file:
                file.write(csv_lines([[row.get(name) for name in self._table.columns]]))
                file.flush()
                os.fsync(file.fileno())
        elif (start := time.monotonic()) >= self._next_rewrite:
            # JSON cannot be appended to. Rewriting it may take a tenth of the time at most.
            save(self._table, self._path, overwrite=True)
            self._next_rewrite, self._whole = start + 10 * (time.monotonic() - start), True
