"""The file of a running sweep: rows go in as they finish, so that a stopped sweep can be resumed.

A sweep computes a model at many *points*, which are values of its parameters, and each gives one row. A CSV
file grows by a line for each row. A JSON file cannot be appended to, so it is written anew from time to time.
"""

import time
import warnings
from contextlib import suppress
from pathlib import Path

from adaptsim.base.disk import WriteError, check_writable, spare_name, writing
from adaptsim.base.documents import is_json
from adaptsim.base.machine import flush_to_disk
from adaptsim.files.save_load import save
from adaptsim.results.result import ResultWarning
from adaptsim.results.rows import Row, csv_lines
from adaptsim.results.table import Table

_BYTES_PER_ROW = 1500  # a rough guess, to ask the disk for room: a row is about 600 in CSV, and 1800 in JSON
# After writing the whole file, we wait until this many times as long has passed. So rewriting takes at most a
# tenth of the sweep's time, however long the file has grown.
_REWRITING_TAKES_ONE_PART_IN = 10


class Journal:
    """Writes each row of a sweep to its file as soon as it is known.

    If the file stops taking rows, as when it is opened in Excel, they all go into a spare one.
    """

    def __init__(self, path: Path, earlier: Table, points: int, overwrite: bool) -> None:
        """Begin the file with the `earlier` rows. It will have one for each of the `points`."""
        self._wanted = path
        self._in_use = path  # the wanted file, or else the spare one
        self._is_json = is_json(path)
        self._table = Table(earlier.columns, list(earlier.rows))
        self._is_sound = True  # false after a failed write, which may have left half a line, until a rewrite
        self._next_rewrite = 0.0  # on the clock of time.monotonic
        check_writable(path, overwrite, points * _BYTES_PER_ROW)
        save(earlier, path, overwrite)

    def add(self, row: Row) -> None:
        """Record one row. If the file refuses it, the sweep goes on."""
        self._table.rows.append(row)
        try:
            if self._is_sound and not self._is_json:
                self._append(row)
            else:
                self._rewrite_if_due()
        except WriteError as error:
            self._is_sound = False
            if self._in_use == self._wanted:
                self._turn_to_a_spare(error)

    def close(self, table: Table) -> None:
        """Save the whole table, now with its rows in order, and remove any spare file.

        If that fails, the error carries the table, and names the spare file if one could be written.
        """
        try:
            save(table, self._wanted, overwrite=True)
        except WriteError as error:
            self._rescue(table, error)
            raise
        if self._in_use != self._wanted:
            with suppress(OSError):
                self._in_use.unlink()

    def _append(self, row: Row) -> None:
        cells = [row.get(name) for name in self._table.columns]
        with writing(self._in_use), open(self._in_use, "a", encoding="utf-8", newline="") as file:
            file.write(csv_lines([cells]))
            flush_to_disk(file)  # so that the row outlasts a crash of the machine

    def _rewrite_if_due(self) -> None:
        start = time.monotonic()
        if start < self._next_rewrite:
            return
        save(self._table, self._in_use, overwrite=True)
        self._is_sound = True
        taken = time.monotonic() - start
        self._next_rewrite = start + _REWRITING_TAKES_ONE_PART_IN * taken

    def _turn_to_a_spare(self, error: WriteError) -> None:
        """From now on, write to a file beside the wanted one, such as NAME-rescued.csv. Warn the user."""
        self._in_use = spare_name(self._wanted)
        self._next_rewrite = 0.0
        try:
            self._rewrite_if_due()
            meanwhile = f"go into {self._in_use}"
        except WriteError:
            meanwhile = "are kept in memory"
        message = f"{error} The sweep goes on, its rows {meanwhile}, and it tries again at the end."
        warnings.warn(message, ResultWarning, stacklevel=1)

    def _rescue(self, table: Table, error: WriteError) -> None:
        """Hand the rows to the error, and put them into a spare file too if that can be done."""
        error.unsaved = table
        spare = spare_name(self._wanted) if self._in_use == self._wanted else self._in_use
        try:
            save(table, spare, overwrite=True)
        except WriteError:
            return
        error.args = (f"{error} Nothing is lost: every row is in {spare}.",)
        error.rescued = True
