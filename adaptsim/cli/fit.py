"""The command that fits recordings."""

import glob
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from adaptsim.base.checks import InputError
from adaptsim.base.disk import as_path
from adaptsim.base.machine import shell_word
from adaptsim.cli import output
from adaptsim.cli.arguments import Parser
from adaptsim.cli.console import say
from adaptsim.draw.progress import ProgressBar
from adaptsim.fitting.cell import FIT_SETTINGS
from adaptsim.fitting.fit import cells_of_files, fit_all, table_of_fits
from adaptsim.fitting.recordings import EXAMPLE, ROLES
from adaptsim.fitting.result import Fit

_SYNTHETIC = (
    "These data are synthetic: adaptsim simulated them, with hill = 6, a0 = 0.3 and omega_m = 0.03 per s."
)


def fit(words: Sequence[str]) -> None:
    parser = Parser(
        "adaptsim fit",
        "Estimate hill, a0 and omega_m from recordings of stimulus and activity. See `adaptsim manual "
        "fitting`.",
        [
            "adaptsim fit --example",
            "adaptsim fit trace.csv --out fit.svg --out cell.toml",
            "adaptsim fit cell.meas --stimulus-file cell.stim --hill 6",
            "adaptsim fit *.meas --stimulus-file .stim --out cells.csv",
        ],
    )
    parser.usage = "%(prog)s FILE [FILE ...] [flags]"
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="time and activity, and perhaps the stimulus"
    )
    parser.add_switch("--example", "fit a synthetic recording that comes with adaptsim")
    for role in ("stimulus", "uncertainty"):
        parser.add_argument(
            f"--{role}-file", metavar="FILE", help=f"time and {role}; an ending alone names each FILE's own"
        )
    parser.add_columns(ROLES)
    parser.add_switch("--json", "print one JSON object")
    parser.add_argument(
        "--out",
        metavar="FILE",
        action="append",
        default=[],
        help="save .json, .csv, the picture as .svg, or a .toml setup for the lab; may be repeated",
    )
    parser.add_switch("--overwrite", "replace what is there")
    parser.add_ascii()
    parser.add_settings("fit", FIT_SETTINGS.values())
    arguments = parser.read(words)
    options = {name: value for name, value in vars(arguments).items() if value is not None}
    cells = cells_of_files(_files(arguments), arguments.stimulus_file, arguments.uncertainty_file, options)
    if arguments.example:
        cells[0].notes[:] = [_SYNTHETIC]
    outs = _destinations(arguments, len(cells))
    with ProgressBar("fitting", arguments.ascii) as bar:
        fits = fit_all(cells, options, bar)
    result = fits[0] if len(fits) == 1 and isinstance(fits[0], Fit) else table_of_fits(cells, fits)
    try:
        report = result.report()
        if not isinstance(result, Fit):
            report.notes[:0] = dict.fromkeys(cells[0].notes)
        elif not arguments.json:  # the numbers come last, where they stay in view
            output.draw(result.charts(), arguments)
        output.present(result, report, [], arguments)
    finally:
        for out in sorted(
            outs, key=lambda out: out.suffix.lower() == ".toml"
        ):  # last, since it may be refused
            output.save(result, out, arguments)
            if out.suffix.lower() == ".toml" and not arguments.json:
                say(f"Open it with: adaptsim-tui {shell_word(out)}")


def _files(arguments: Namespace) -> list[str]:
    if arguments.example == bool(arguments.files):
        raise InputError("Name a recording, as in `adaptsim fit trace.csv`, or use --example alone.")
    if arguments.example:
        return [str(EXAMPLE)]
    # The shells of Windows leave a * to the program.
    return [name for word in arguments.files for name in ("*" in word and sorted(glob.glob(word))) or [word]]


def _destinations(arguments: Namespace, cells: int) -> list[Path]:
    sources = filter(None, [*arguments.files, arguments.stimulus_file, arguments.uncertainty_file])
    data, outs = {as_path(source).resolve() for source in sources}, dict.fromkeys(map(as_path, arguments.out))
    for out in outs:
        if cells > 1 and out.suffix.lower() == ".toml":
            raise InputError(f"{out} is for one cell, and there are {cells}. Fit that cell alone.")
        if out.resolve() in data:
            raise InputError(f"{out} holds the data. Save the fit under another name.")
    return [
        output.destination(str(out), arguments.overwrite, (".csv", ".json", ".svg", ".toml")) for out in outs
    ]
