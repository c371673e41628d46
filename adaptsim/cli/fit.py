"""The command that fits recordings."""

import glob
import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from adaptsim.checks import InputError
from adaptsim.cli.arguments import Parser
from adaptsim.cli.console import ProgressBar, print_wrapped, say, warn
from adaptsim.experiments.fit import FIT_SETTINGS, WHERE
from adaptsim.experiments.fit_result import Fit
from adaptsim.files.disk import as_path, check_writable, write_text
from adaptsim.files.documents import json_text
from adaptsim.files.fitting import cells_of_files, fit_all, table_of_fits
from adaptsim.files.recordings import EXAMPLE, ROLES
from adaptsim.files.save_load import save
from adaptsim.render.fit_report import LEAST_COST, fit_charts, fit_figure, fit_report
from adaptsim.render.palette import Palette
from adaptsim.render.panels import print_panels
from adaptsim.render.report import table_report
from adaptsim.render.svg import figure_svg
from adaptsim.results import FITS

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
    document = result.to_dict()
    try:
        if arguments.json:
            print(json_text(document), end="")
        elif isinstance(result, Fit):
            print_panels(fit_charts(document), Palette.of(sys.stdout, arguments.ascii))
            print_wrapped(fit_report(document))
        else:
            print(table_report(result, [*FITS, "explained"], most=len(result)), end="\n\n")
            print_wrapped("\n\n".join(_notes_on([each for each in fits if isinstance(each, Fit)])))
        if isinstance(result, Fit):
            warn(result.warnings)
        else:
            warn(f"{row['cell']}: {row['warnings']}" for row in result if row["warnings"])
    finally:
        for out in sorted(
            outs, key=lambda out: out.suffix.lower() == ".toml"
        ):  # last, since it may be refused
            if out.suffix.lower() == ".svg":
                write_text(out, figure_svg(fit_figure(document)), arguments.overwrite)
            else:
                save(result, out, overwrite=arguments.overwrite)
            say(
                f"Saved {out}."
                + (f" Open it with: adaptsim-tui {out}" if out.suffix.lower() == ".toml" else "")
            )


def _files(arguments: Namespace) -> list[str]:
    if arguments.example == bool(arguments.files):
        raise InputError("Name a recording, as in `adaptsim fit trace.csv`, or use --example alone.")
    if arguments.example:
        return [str(EXAMPLE)]
    # The shells of Windows leave a * to the program.
    return [name for word in arguments.files for name in ("*" in word and sorted(glob.glob(word))) or [word]]


def _destinations(arguments: Namespace, cells: int) -> list[Path]:
    outs = list(dict.fromkeys(map(as_path, arguments.out)))
    for out in outs:
        if out.suffix.lower() not in (".csv", ".json", ".svg", ".toml"):
            raise InputError(
                f"The name {out} does not say what to write. End it in .csv, .json, .svg or .toml."
            )
        if cells > 1 and out.suffix.lower() in (".svg", ".toml"):
            raise InputError(
                f"{out} is for one cell, and there are {cells}. Save the table as .csv, or fit one cell "
                "alone."
            )
        sources = [*arguments.files, arguments.stimulus_file, arguments.uncertainty_file]
        if any(out.resolve() == as_path(source).resolve() for source in sources if source):
            raise InputError(f"{out} holds the data. Save the fit under another name.")
        check_writable(out, arguments.overwrite)
    return outs


def _notes_on(fits: list[Fit]) -> list[str]:
    """What goes for a whole table of cells."""
    units = " or ".join(dict.fromkeys(each.settings["time_unit"] or "the data's own unit" for each in fits))
    where = " or ".join(dict.fromkeys(WHERE[each.settings["change_at"]] for each in fits))
    return [
        fits[0].notes[0],
        f"Times are in {units}, and rates are per that time. A dash marks what the data cannot fix. The "
        f"stimulus is taken to change {where} (--change-at). Noise in a single cell makes hill come out too "
        "low.",
        f"{LEAST_COST} Its unit is k_B per time.",
    ]
