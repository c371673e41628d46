"""What a command has been given: the values of a setup file, and over them those of the flags."""

from argparse import Namespace
from collections.abc import Callable, Container

from adaptsim.base.checks import InputError, shown
from adaptsim.base.disk import as_path
from adaptsim.base.documents import Document
from adaptsim.base.sheet import Hints
from adaptsim.cli.arguments import STIMULUS_FILE_COLUMNS, hints_of
from adaptsim.files.setup import INPUTS, read_setup_values
from adaptsim.model.parameters import overridden
from adaptsim.model.stimuli.shapes import STIMULUS_SETTINGS
from adaptsim.model.swimming import OF_THE_DISH
from adaptsim.recordings.stimulus import read_recording

_WAYS_TO_STOP = ("duration", "precision")


def given_values(arguments: Namespace, part: Callable[[Document], Document] = dict) -> Document:
    """One flat mapping, as `Setup.from_values` takes it. It lacks whatever was not given.

    A file may set up two experiments. `part` picks the values of the one that the command does.
    """
    in_file = part(_values_of_setup(arguments.setup)) if arguments.setup else {}
    flags = _values_of_flags(arguments)
    # A flag replaces the whole of the file's stimulus if that is of the other kind, and its way to stop.
    if "recording" in flags:
        in_file = _without(in_file, STIMULUS_SETTINGS)
    elif "stimulus" in flags:
        in_file = _without(in_file, ("recording", "times"))
    if any(name in flags for name in _WAYS_TO_STOP):
        in_file = _without(in_file, _WAYS_TO_STOP)
    if flags.get("place") == "open":
        in_file = _without(in_file, OF_THE_DISH)
    if "s" in flags and ("recording" in in_file or "recording" in flags):
        raise InputError("A recorded stimulus brings its own s. Leave --s out.")
    return overridden(in_file, flags)


def _values_of_setup(word: str) -> Document:
    name, equals, value = word.partition("=")
    if equals and name in INPUTS:
        raise InputError(f"{shown(word)} is the form for a sweep. Here, write {INPUTS[name].flag} {value}.")
    return read_setup_values(as_path(word))


def _values_of_flags(arguments: Namespace) -> Document:
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    values = {name: value for name, value in given.items() if name in INPUTS}
    if "times" in given:
        values["times"] = given["times"]
    columns = {role: given.get(f"{role}_column") for role in STIMULUS_FILE_COLUMNS}
    hints = hints_of(arguments)
    if given.get("stimulus_file"):
        values |= read_recording(given["stimulus_file"], columns, hints).to_dict()
    elif any(columns.values()) or hints != Hints():
        raise InputError(
            "A column is that of a recording, and so is a way to read it. Name its file with --stimulus-file."
        )
    return values


def _without(values: Document, names: Container[str]) -> Document:
    return {name: value for name, value in values.items() if name not in names}
