"""What the names of a table's columns tell: which kind of table it is, and what each column holds.

A file does not say these things itself. A column that is not listed here is the user's own.
"""

import re
from collections.abc import Iterable, Sequence

from adaptsim.base.setting import Setting, WholeNumber
from adaptsim.experiments.fluctuations.table import PathTable
from adaptsim.fitting.tables import FitCurveTable, FitTable
from adaptsim.model.parameters import PARAMETERS
from adaptsim.model.stimuli.shapes import STIMULUS_SETTINGS
from adaptsim.model.swimming import SWIM_SETTINGS
from adaptsim.results.figure_table import FigureTable
from adaptsim.results.grades import Grades
from adaptsim.results.quantities import EXTRAS, FITS, INFORMATION, PATHS, QUANTITIES, RESPONSES, SWIMS
from adaptsim.results.rows import with_uncertainties
from adaptsim.results.table import Table
from adaptsim.results.table_kinds import (
    CellTable,
    ClaimTable,
    CurveTable,
    DiscreteTable,
    RecordTable,
    SweepTable,
)
from adaptsim.walkers.settings import SETTINGS

# A column holds text, or any finite numbers, or the values that a `Setting` accepts.
ColumnType = type[str] | type[float] | Setting
ColumnTypes = dict[str, ColumnType]

_OF_A_STEP = re.compile(r"(old_)?(step|answers|mistake)_\d+")
CLAIM_COLUMNS = ("statement", "found", "criterion", "verdict", "warnings")


def _texts(*names: str) -> ColumnTypes:
    return dict.fromkeys(names, str)


def _numbers(*names: str) -> ColumnTypes:
    return dict.fromkeys(names, float)


def _counts(*names: str) -> ColumnTypes:
    return {name: Setting(name, "", WholeNumber()) for name in names}


def _inputs(settings: dict[str, Setting]) -> ColumnTypes:
    return dict(settings)


def _estimates(names: Iterable[str]) -> ColumnTypes:
    return _numbers(*with_uncertainties(names))


_SWEEP = (
    _inputs(PARAMETERS | SETTINGS)
    | _texts("method", "warnings", "sweep_id", "series")
    | _counts("row", "sweep_seed")
    | _estimates(QUANTITIES | EXTRAS)
)
_FIGURE = (
    _texts("panel", "series", "x_name", "y_name") | _numbers("density", "dx", "dy") | _estimates(["x", "y"])
)
_RECORD = (
    _texts("lesson", "kind", "text", "answers")
    | _texts("first_right", "hint", "show_me", "skipped", "done")  # "yes" or "no"
    | _counts("step", "tries")
)
_FITS = (
    _texts("cell", "time_unit", "change_at", "warnings", "reading")
    | _counts("samples")
    | _numbers("explained")
    | _estimates(FITS)
)
_CURVES = (
    _numbers("time", "s")
    | _numbers("activity", "fitted", "residuals")  # of a fit
    | _estimates([*QUANTITIES, *SWIMS, "heat_rate"])
)

# Each kind of table that we write, with its columns. A file is of the first kind of which it has a sign.
_KINDS: dict[type[Table], ColumnTypes] = {
    SweepTable: _SWEEP,
    FigureTable: _FIGURE,
    RecordTable: _RECORD,
    Grades: _texts("student", "remarks", "file", "time", "drawn") | _numbers("points", "out_of"),
    FitTable: _FITS,
    ClaimTable: _texts(*CLAIM_COLUMNS),
    FitCurveTable: _CURVES,
    CurveTable: _CURVES,
    CellTable: _numbers("x", "y", "a", "m"),
    PathTable: _numbers("path", "duration", "path_entropy"),
    DiscreteTable: _numbers("s", "gamma", "mean_a", "mean_m", "error", "entropy_production"),
}

# A sweep of courses or of swims has further columns. Some have names such as "period" and "place", which a
# user may well add to another sweep. So they are ours only beside a name that no user would choose.
_SIGNS_OF_COURSES = {"onset", "peak_response_uncertainty"}
_SIGNS_OF_SWIMS = {"motor_half", "mean_x_uncertainty", "gathering_uncertainty"}
_SIGN_OF_PATHS = "exponential_mean_uncertainty"  # of the one row of `fluctuations`


def kind_with(names: Sequence[str]) -> type[Table]:
    """The kind of table that has these columns. One without any sign is taken for part of a sweep."""
    for kind in _KINDS:
        if kind.signs.intersection(names):
            return kind
    return SweepTable


def respelt(names: list[str]) -> list[str]:
    """The names, with ours as we spell them: a spreadsheet's user may have made "Mean a" of "mean_a".

    Such a name is ours only if no column has our exact spelling. So a user's "t" can stand beside our "T".
    """
    simple_names = [_simplified(name) for name in names]
    header = list(names)
    for ours in _possible_columns(names):
        if ours not in names and ours.lower() in simple_names:
            header[simple_names.index(ours.lower())] = ours
    return header


def our_columns(names: list[str]) -> ColumnTypes:
    """The type of each column that is ours, by its name as we spell it."""
    possible = _possible_columns(names)
    return {name: possible[name] for name in respelt(names) if name in possible}


def _possible_columns(names: list[str]) -> ColumnTypes:
    """All that we might have written into a table that has these names."""
    simple_names = [_simplified(name) for name in names]
    kind = kind_with(simple_names)
    columns = _KINDS[kind] | _counts("format_version")
    if kind is SweepTable and _SIGNS_OF_COURSES.intersection(simple_names):
        columns |= _inputs(STIMULUS_SETTINGS) | _estimates(RESPONSES)
    if kind is SweepTable and _SIGNS_OF_SWIMS.intersection(simple_names):
        columns |= _inputs(SWIM_SETTINGS) | _estimates(SWIMS)
    if kind is SweepTable and _SIGN_OF_PATHS in simple_names:
        columns |= _estimates([*PATHS, "exact_mean_entropy"])
    # Early releases wrote none of these, and we write them all together. So any fewer are the user's.
    if kind is SweepTable and _estimates(INFORMATION).keys() <= set(simple_names):
        columns |= _estimates(INFORMATION)
    if kind is Grades:
        columns |= _columns_of_steps(names)
    # Early releases wrote no column "hill". If the header still has our spelling, a "Hill" is the user's.
    if "omega_a" in names and "hill" not in names:
        columns.pop("hill", None)
    return columns


def _columns_of_steps(names: list[str]) -> ColumnTypes:
    """In a sheet of grades. A step has points if it has a column of mistakes, and otherwise a sentence."""
    columns = _texts(*filter(_OF_A_STEP.fullmatch, names))
    judged = [name.replace("mistake", "step") for name in columns if "mistake" in name]
    return columns | _numbers(*judged)


def _simplified(name: str) -> str:
    return name.strip().lower().replace(" ", "_")
