"""The rows of a sweep, collected in whatever order they finish, and the table that they make.

A sweep computes a model at many values of its parameters. Its `Plan` lists them as *points*, and each point
becomes one row: a dict of cells by the name of their column. The cell "row" holds the index of the point.
"""

from adaptsim.base.documents import VERSION
from adaptsim.results.quantities import INFORMATION
from adaptsim.results.rows import Row, with_uncertainties
from adaptsim.results.table_kinds import SweepTable
from adaptsim.sweeps.plan import Plan
from adaptsim.sweeps.point import Point, columns_of
from adaptsim.walkers.settings import SETTINGS, draw_seed

# Columns that follow the inputs and the results. SETTINGS are those of a simulation, such as its seed.
_HOW_COMPUTED = ("method", *SETTINGS, "warnings")
# The last columns, by which a stopped sweep knows its file again. resuming.py needs sweep_id at the end.
_FOR_RESUMING = ("row", "sweep_seed", "format_version", "sweep_id")


class Collection:
    """The rows that are finished. It begins with those of an `earlier` run, of which there may be none."""

    def __init__(self, plan: Plan, earlier: SweepTable) -> None:
        seed = _seed_of_sweep(plan, earlier)
        self._points = plan.seeded_points(seed)
        # The cells that are the same in every row. The fingerprint is a checksum of the plan.
        self._stamp = {"sweep_seed": seed, "format_version": VERSION, "sweep_id": plan.fingerprint}
        self._columns = _all_columns(self._points, earlier)
        self._users_columns = [name for name in self._columns if name in earlier.own_columns]  # added by hand
        self._note = earlier.note
        self._rows: dict[int, Row] = {}  # by the index of their point
        for row in earlier:
            self._keep(row)

    def __len__(self) -> int:
        return len(self._rows)

    def missing_points(self) -> list[Point]:
        return [point for point in self._points if point.index not in self._rows]

    def add(self, found: Row) -> Row:
        """Keep a new row, and give it back with just the columns of the table.

        A user's column stays empty in it, even if it has the name of something that was found.
        """
        return self._keep({name: cell for name, cell in found.items() if name not in self._users_columns})

    def _keep(self, found: Row) -> Row:
        """The inputs come from the plan, since a spreadsheet may have rounded those of an earlier row."""
        point = self._points[found["row"]]
        cells = found | point.inputs() | point.settings | self._stamp  # the later dict wins
        row = {name: cells.get(name) for name in self._columns}
        self._rows[point.index] = row
        return row

    def table(self) -> SweepTable:
        in_order = [self._rows[index] for index in sorted(self._rows)]
        return SweepTable(self._columns, in_order, self._note, self._users_columns)


def _seed_of_sweep(plan: Plan, earlier: SweepTable) -> int:
    """A resumed sweep keeps its seed. A new one takes the user's, or else a random one."""
    if earlier.rows:
        return earlier[0]["sweep_seed"]
    if plan.given_seed is not None:
        return plan.given_seed
    return draw_seed()


def _all_columns(points: list[Point], earlier: SweepTable) -> list[str]:
    """The columns that a sweep writes, and any others that the earlier file has."""
    ours = [*columns_of(points), *_HOW_COMPUTED]
    information = set(with_uncertainties(INFORMATION))
    if earlier.columns and not information <= set(earlier.columns):  # an early release began the file
        ours = [name for name in ours if name not in information]
    others = [name for name in earlier.columns if name not in ours and name not in _FOR_RESUMING]
    return [*ours, *others, *_FOR_RESUMING]
