"""Flags, made from the declared settings."""

import argparse
import re
from collections.abc import Iterable, Sequence
from typing import Any, NoReturn

from adaptsim.base.checks import InputError, check_names, shown
from adaptsim.base.disk import as_path
from adaptsim.base.setting import Choice, Setting
from adaptsim.files.setup import INPUTS, read_setup_values
from adaptsim.fitting.recordings import read_recording
from adaptsim.model.parameters import overridden
from adaptsim.model.stimuli.shapes import STIMULUS_SETTINGS

_RECORDED = ("time", "stimulus", "activity")


class Parser(argparse.ArgumentParser):
    """Every complaint is one InputError, and flags cannot be abbreviated, so that new ones break nothing."""

    def __init__(self, prog: str, description: str, examples: Iterable[str] = ()) -> None:
        self._flags: list[str] = []
        epilog = "examples:\n" + "\n".join(f"  {example}" for example in examples)
        super().__init__(
            prog,
            description=description,
            epilog=epilog,
            allow_abbrev=False,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        self._settings: dict[str, Setting] = {}

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]}. See `{self.prog} --help`.")

    def add_argument(self, *names: str, **options: Any) -> argparse.Action:
        action = super().add_argument(*names, **options)
        self._flags += action.option_strings
        return action

    def add_settings(self, title: str, settings: Iterable[Setting]) -> None:
        group = self.add_argument_group(title)
        for setting in settings:
            self._settings[setting.name] = setting
            self._flags.append(setting.flag)
            metavar = "|".join(setting.accepts.options) if isinstance(setting.accepts, Choice) else "X"
            group.add_argument(
                setting.flag, metavar=metavar, help=f"{setting.meaning} (default: {setting.default_text})"
            )

    def add_switch(self, flag: str, meaning: str) -> None:
        self.add_argument(flag, action="store_true", help=meaning)

    def add_ascii(self) -> None:
        self.add_switch("--ascii", "draw with 7-bit characters only")

    def add_columns(self, roles: Iterable[str]) -> None:
        for role in roles:
            self.add_argument(f"--{role}-column", metavar="NAME", help=f"name or number of the {role} column")

    def add_stimulus_file(self) -> None:
        self.add_argument(
            "--stimulus-file",
            metavar="FILE",
            help="a recorded stimulus: time and s; each holds until the next",
        )
        self.add_columns(_RECORDED)

    def add_output(self, meaning: str, metavar: str = "FILE") -> None:
        self.add_argument("--out", metavar=metavar, help=meaning)
        self.add_switch("--overwrite", "replace what is there")

    def read(self, words: Sequence[str]) -> argparse.Namespace:
        flags, joined = self._flags, list[str]()
        for word in words:
            if (flag := word.partition("=")[0]).startswith("--") and flag != "--":
                check_names([flag], flags, "flag")
            if joined and joined[-1] in flags and re.match(r"-(\d|\.\d|inf|nan)", word, re.IGNORECASE):
                joined[-1] += f"={word}"  # argparse would take -1e3 for a flag
            else:
                joined.append(word)
        arguments = self.parse_intermixed_args(joined)
        for name, setting in self._settings.items():
            if (text := getattr(arguments, name)) is not None:
                setattr(arguments, name, setting.parse(text))
        return arguments


def given_values(arguments: argparse.Namespace) -> dict[str, Any]:
    """The values of the setup file, if there is one, and over them the flags."""
    name, equals, value = (arguments.setup or "").partition("=")
    if equals and name in INPUTS:
        raise InputError(
            f"{shown(arguments.setup)} is the form for a sweep. Here, write {INPUTS[name].flag} {value}."
        )
    values = read_setup_values(as_path(arguments.setup)) if arguments.setup else {}
    flags = {name: value for name, value in vars(arguments).items() if name in INPUTS and value is not None}
    if times := getattr(arguments, "times", None):
        flags["times"] = times
    columns = {role: getattr(arguments, f"{role}_column", None) for role in _RECORDED}
    if file := getattr(arguments, "stimulus_file", None):
        flags |= read_recording(file, columns).to_dict()
        values = {name: value for name, value in values.items() if name not in STIMULUS_SETTINGS}
    elif any(columns.values()):
        raise InputError("A column is that of a recording. Name its file with --stimulus-file.")
    elif "stimulus" in flags:
        values = {name: value for name, value in values.items() if name not in ("recording", "times")}
    if "s" in flags and "recording" in values | flags:
        raise InputError("A recorded stimulus brings its own s. Leave --s out.")
    if "duration" in flags or "precision" in flags:  # either replaces the file's way to stop
        values = {name: value for name, value in values.items() if name not in ("duration", "precision")}
    return overridden(values, flags)
