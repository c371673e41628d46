"""The command that fits recordings."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from adaptsim.base.checks import InputError
from adaptsim.base.disk import as_path
from adaptsim.base.machine import shell_word
from adaptsim.cli import output
from adaptsim.cli.arguments import Parser, hints_of
from adaptsim.cli.console import say
from adaptsim.draw.progress import ProgressBar
from adaptsim.fitting.fit import EXAMPLE, fit_cells
from adaptsim.fitting.result import Fit
from adaptsim.fitting.settings import FIT_SETTINGS, FitSettings
from adaptsim.recordings.from_files import Sources, cells_of_files
from adaptsim.recordings.recorded_cell import RecordedCell
from adaptsim.recordings.roles import ROLES
from adaptsim.results.report import wrapped
from adaptsim.results.table import Table

_ENDINGS = (".csv", ".json", ".svg", ".toml")
_SYNTHETIC = (
    "These data are synthetic: adaptsim simulated them, with hill = 6, a0 = 0.3 and omega_m = 0.03 per s."
)


def fit(words: Sequence[str]) -> None:
    arguments = _parser().read(words)
    cells = _cells(arguments)
    destinations = _destinations(arguments, cells)
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    with ProgressBar("fitting", arguments.ascii) as bar:
        result = fit_cells(cells, FitSettings.checked(given), bar)
    try:
        _present(result, arguments)
    finally:  # the files are saved even if nobody reads the output to its end
        _save(result, destinations, arguments)


def _parser() -> Parser:
    parser = Parser(
        "adaptsim fit",
        "Estimate hill, a0 and omega_m from recordings of stimulus and activity. See `adaptsim manual "
        "fitting`.",
        [
            "adaptsim fit --example",
            "adaptsim fit trace.csv --out fit.svg --out cell.toml",
            "adaptsim fit cell.meas --stimulus-file cell.stim --hill 6",
            "adaptsim fit *.meas --stimulus-file .stim --out cells.csv",
            "adaptsim fit activities --stimulus-file stimuli --out cells.svg",
        ],
    )
    parser.usage = "%(prog)s FILE [FILE ...] [flags]"
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="time and activity, and perhaps the stimulus; or a folder of such files",
    )
    parser.add_switch("--example", "fit a synthetic recording that comes with adaptsim")
    for role in ("stimulus", "uncertainty"):
        parser.add_argument(
            f"--{role}-file",
            metavar="FILE",
            help=f"time and {role}; an ending or a folder names each FILE's own",
        )
    parser.add_columns(ROLES)
    parser.add_json()
    parser.add_argument(
        "--out",
        metavar="FILE",
        action="append",
        default=[],
        help="save .json, .csv, the picture as .svg, or a .toml setup for the lab; may be repeated",
    )
    parser.add_switch("--overwrite", "replace what is there")
    parser.add_ascii()
    parser.add_settings("fit", FIT_SETTINGS)
    return parser


def _cells(arguments: Namespace) -> list[RecordedCell]:
    if arguments.example == bool(arguments.files):  # both, or neither
        raise InputError("Name a recording, as in `adaptsim fit trace.csv`, or use --example alone.")
    columns = {role: getattr(arguments, f"{role}_column") for role in ROLES}
    sources = Sources(columns, arguments.stimulus_file, arguments.uncertainty_file, hints_of(arguments))
    if arguments.example:
        return [replace(cell, notes=[_SYNTHETIC, *cell.notes]) for cell in cells_of_files([EXAMPLE], sources)]
    return cells_of_files(arguments.files, sources)


def _destinations(arguments: Namespace, cells: list[RecordedCell]) -> list[Path]:
    """The files of --out, checked before any work is done."""
    data_files = set()
    for cell in cells:
        tracks = (cell.stimulus, cell.activity, cell.uncertainty)
        data_files |= {Path(track.source).resolve() for track in tracks if track}
    paths = dict.fromkeys(map(as_path, arguments.out))  # each only once, in their order
    for path in paths:
        if len(cells) > 1 and _is_setup(path):
            raise InputError(f"{path} is for one cell, and there are {len(cells)}. Fit that cell alone.")
        if path.resolve() in data_files:
            raise InputError(f"{path} holds the data. Save the fit under another name.")
    return [output.destination(str(path), arguments.overwrite, _ENDINGS) for path in paths]


def _present(result: Fit | Table, arguments: Namespace) -> None:
    report = result.report()
    if not arguments.json:  # the numbers come last, where they stay in view
        output.draw(result.charts(), arguments)
    output.present(result, report, [], arguments)


def _save(result: Fit | Table, destinations: list[Path], arguments: Namespace) -> None:
    """A setup comes last, since it is refused if the fit has no model."""
    setups = [path for path in destinations if _is_setup(path)]
    others = [path for path in destinations if not _is_setup(path)]
    for path in others + setups:
        output.save(result, path, arguments)
        if _is_setup(path) and isinstance(result, Fit) and not arguments.json:
            say(wrapped(" ".join(result.origins())))
            say(f"Open it with: adaptsim-tui {shell_word(path)}")
            if result.swimming:
                say(f"Let it swim with: adaptsim swim {shell_word(path)}")


def _is_setup(path: Path) -> bool:
    return path.suffix.lower() == ".toml"
