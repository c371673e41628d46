"""Reading back the file of a sweep that was stopped, and making sure that it is of this very sweep.

Meanwhile the file may have been cut off anywhere, or edited and saved again in a spreadsheet.

A sweep's `Plan` lists its points, which are the models to compute. Each row of the file has three cells for
resuming: "row" is the index of its point, "sweep_seed" the seed of the sweep's random numbers, and "sweep_id"
the plan's *fingerprint*, a checksum of all the points.
"""

import math
from dataclasses import replace
from pathlib import Path

from adaptsim.base.checks import InputError
from adaptsim.files.save_load import load_table
from adaptsim.results.rows import Row
from adaptsim.results.table_kinds import SweepTable
from adaptsim.sweeps.plan import Plan
from adaptsim.sweeps.point import Point

_ADVICE = "Give the same arguments as before, or choose another file."
# The relative change that is put down to rounding. A spreadsheet that keeps three digits, as in 1.23E+05,
# changes a number by up to 0.005 of itself.
_SPREADSHEET_ROUNDING = 0.006
_ADDED_LATER = {"hill": 1.0}  # columns that an old file lacks, with the value that they had then


def finished_rows(path: Path, plan: Plan) -> SweepTable:
    """What an earlier run of this sweep left in the file."""
    table = load_table(path)
    if not isinstance(table, SweepTable) or not {"row", "sweep_seed", "sweep_id"} <= set(table.columns):
        raise InputError(
            f"{path} has no row, sweep_seed or sweep_id column, so it cannot be resumed. Choose another file."
        )
    rows = table.rows
    if rows and _is_cut_off(rows[-1], plan):
        rows = rows[:-1]
    for row in rows:
        seed = rows[0]["sweep_seed"] if plan.given_seed is None else plan.given_seed
        _check_same_sweep(path, row, plan, seed)
        _check_same_inputs(path, row, plan.points[row["row"]])
    return replace(table, rows=rows)


def _is_cut_off(row: Row, plan: Plan) -> bool:
    """Whether this row was only partly written.

    The fingerprint is the last cell of a line, so a line that was cut holds only the start of it.
    """
    found = row["sweep_id"]
    return found != plan.fingerprint and plan.fingerprint.startswith(found.lower())


def _check_same_sweep(path: Path, row: Row, plan: Plan, seed: int | None) -> None:
    if row["sweep_id"].lower() != plan.fingerprint or row["row"] not in range(len(plan.points)):
        raise InputError(f"{path} belongs to a different sweep. {_ADVICE}")
    if row["sweep_seed"] is None or row["sweep_seed"] != seed:
        raise InputError(f"{path} belongs to a different sweep: its seed is {row['sweep_seed']}. {_ADVICE}")


def _check_same_inputs(path: Path, row: Row, point: Point) -> None:
    for name, planned in point.inputs().items():
        found = row.get(name, _ADDED_LATER.get(name))
        is_rounded = isinstance(found, float) and math.isclose(found, planned, rel_tol=_SPREADSHEET_ROUNDING)
        if found != planned and not is_rounded:
            raise InputError(
                f"{path}, row {row['row']}: {name} is {found}, but this sweep has {planned}. {_ADVICE}"
            )
