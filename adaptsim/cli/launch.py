"""`adaptsim-tui`: check the arguments and the terminal, then open the lab."""

import gc
import locale
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace

from adaptsim.base.checks import InputError, check_limit
from adaptsim.base.setting import Choice, Setting
from adaptsim.cli.arguments import Parser
from adaptsim.cli.console import guarded, say
from adaptsim.cli.given import given_values
from adaptsim.cli.start import INTERRUPTED
from adaptsim.draw.palette import Palette
from adaptsim.files.setup import Setup
from adaptsim.files.setup_document import swimming_part
from adaptsim.lab.homework.record import StudentRecord
from adaptsim.lab.homework.student import checked_name
from adaptsim.lab.lessons.lesson import Lesson, built_in_lessons, load_lesson
from adaptsim.lab.live_run import MAX_WALKERS
from adaptsim.model.parameters import PARAMETERS
from adaptsim.model.stimuli.shapes import STIMULUS_SETTINGS
from adaptsim.model.swimming import SWIM_SETTINGS
from adaptsim.walkers.ensemble import WALKERS
from adaptsim.walkers.forecast.step_size import check_stable
from adaptsim.walkers.settings import SETTINGS, check_enough_walkers

_EXAMPLES = ["adaptsim-tui", "adaptsim-tui --coupling activity --k 2000", "adaptsim-tui --lesson response"]
_THEME = Setting("theme", "colours of the lab", Choice(("dark", "light")), "dark")


def main(words: Sequence[str] | None = None) -> int:
    """Open the lab as `words` ask, or else the command line. Returns the exit code."""
    given = sys.argv[1:] if words is None else words
    return guarded(lambda: _launch(given))


def _launch(words: Sequence[str]) -> None:
    arguments = _parser().read(words)
    # A fitted cell opens on its recording, unless the dish is asked for.
    values = given_values(arguments, swimming_part) if arguments.place else given_values(arguments)
    setup = Setup.from_values(values)
    lesson = None if arguments.lesson is None else load_lesson(arguments.lesson)
    if lesson and any(name not in SETTINGS for name in values):
        raise InputError(
            "A lesson sets its own model and stimulus. Leave out the other flags, or the lesson."
        )
    if arguments.student is not None:
        arguments.student = checked_name(arguments.student)
    _check_fits_the_lab(setup)
    if not all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout)):
        raise InputError("adaptsim-tui needs a terminal. In a script or a pipe, use `adaptsim run`.")
    _open_lab(setup, lesson, arguments)


def _parser() -> Parser:
    parser = Parser("adaptsim-tui", "Watch thousands of receptors adapt, live.", _EXAMPLES)
    parser.usage = "%(prog)s [SETUP] [flags]"
    parser.add_argument("setup", nargs="?", metavar="SETUP", help="a setup file; flags override it")
    parser.add_argument(
        "--lesson", metavar="NAME|FILE", help=f"a lesson file, or one of: {', '.join(built_in_lessons())}"
    )
    parser.add_argument("--student", metavar="NAME", help="your name or ID; otherwise a lesson asks for it")
    parser.add_ascii()
    parser.add_switch("--blind", "hide the exact values until h is pressed")
    parser.add_settings("display", [_THEME])
    parser.add_settings("model", PARAMETERS.values())
    parser.add_settings("simulation", [SETTINGS[name] for name in ("walkers", "dt", "seed", "noise")])
    parser.add_settings("changing stimulus", STIMULUS_SETTINGS.values())
    parser.add_stimulus_file()
    parser.add_settings("swimming, with --place dish", SWIM_SETTINGS.values())
    return parser


def _check_fits_the_lab(setup: Setup) -> None:
    if setup.swimming.get("place") == "open":
        raise InputError("The lab shows cells in a dish. Add --place dish, or use `adaptsim swim`.")
    walkers = setup.settings.get("walkers", WALKERS)
    check_enough_walkers(walkers)
    check_limit(
        "The lab's walkers", walkers, MAX_WALKERS, "Use fewer, or `adaptsim run` for a large ensemble."
    )
    check_stable(setup.model, setup.settings.get("dt", 0))


def _open_lab(setup: Setup, lesson: Lesson | None, arguments: Namespace) -> None:
    os.environ.setdefault("TEXTUAL_FPS", "240")  # so that the answer to a key need not wait for a whole frame
    from adaptsim.tui.app import AdaptsimApp  # only now, so that --help and errors come at once

    palette = Palette.of(sys.stdout, arguments.ascii or _in_legacy_locale())
    palette = replace(palette, dark=arguments.theme != "light")
    app = AdaptsimApp(setup, palette, lesson, arguments.student)
    switches = ["blind"] if arguments.blind else []
    app.state.switch(on=switches)
    gc.freeze()  # or the collector would stall a frame now and then, to search all the loaded modules
    app.run()
    _say_what_is_unsaved(app.desk.record)
    if app.return_code == INTERRUPTED:
        raise KeyboardInterrupt
    if app.return_code:
        raise SystemExit(app.return_code)


def _say_what_is_unsaved(record: StudentRecord) -> None:
    """If no disk would take the answers, the terminal is the last place for them."""
    if not record.unsaved:
        return
    if record.trouble:
        say("Your progress could not be kept. Here is your record: copy it into a file that ends in .csv.")
        print(record.table().to_csv())
    elif record.would_be_lost:
        say("The record of your lessons was not saved.")
    else:
        say("Your progress is kept. To hand it in, open the lesson again, and save the record with s.")


def _in_legacy_locale() -> bool:
    """Python writes UTF-8 even in the plain C locale, so its streams do not tell."""
    if os.name == "nt":
        return False
    is_plain = not os.environ.get("LC_ALL") and os.environ.get("LANG") in ("C", "POSIX")
    return is_plain or "utf" not in locale.getencoding().lower()
