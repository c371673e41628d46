"""The keys of a setup, and reading their values from the document of a TOML or JSON file.

A file has sections, such as [model]. But no key occurs in two of them, so the rest of the package takes
one flat dict of values, as flags also give it: {"s": 100, "seed": 1, "stimulus": "step"}.

The setup of a fitted cell has two parts: a recording to play, and a swim. Each has a duration of its own,
so there the one under [swimming] gets the flat name "swim_duration".
"""

from collections.abc import Iterator

from adaptsim.base.checks import InputError, check_names, check_type
from adaptsim.base.documents import Document, without_header
from adaptsim.base.setting import Setting, Value
from adaptsim.model.parameters import PARAMETERS
from adaptsim.model.stimuli.shapes import STIMULUS_SETTINGS
from adaptsim.model.swimming import SWIM_SETTINGS
from adaptsim.walkers.settings import SETTINGS

SECTIONS: dict[str, dict[str, Setting]] = {
    "model": PARAMETERS,
    "settings": SETTINGS,
    "stimulus": STIMULUS_SETTINGS,
    "swimming": SWIM_SETTINGS,
}
INPUTS: dict[str, Setting] = PARAMETERS | SETTINGS | STIMULUS_SETTINGS | SWIM_SETTINGS
# The further keys of a setup with a recorded stimulus. `Setup` checks these itself.
RECORDING_KEYS = ("recording", "times", "swim_duration")
_FLAT_NAMES = {"duration": "swim_duration"}


def setup_values(document: Document) -> dict[str, Value]:
    """The flat values of a setup's document."""
    content = without_header(document, "setup")
    known = dict.fromkeys([*SECTIONS, *INPUTS, "recording"])  # "stimulus" is both a section and an input
    check_names(content, known, "key")
    values = {}
    for key, value in _flattened(content):
        if key in values:
            raise InputError(f"{key} is given twice. Remove one of the two.")
        values[key] = value
    of_recording = {key: values.pop(key) for key in RECORDING_KEYS if key in values}
    if "swim_duration" in of_recording:
        of_recording["swim_duration"] = SETTINGS["duration"].read(of_recording["swim_duration"])
    return read_values(values, INPUTS) | of_recording


def _flattened(content: Document) -> Iterator[tuple[str, Value]]:
    """Each key with its value. A file that was written by hand may have them outside any section."""
    for name, entry in content.items():
        if name in SECTIONS and isinstance(entry, dict):
            is_second_part = name == "swimming" and "recording" in content
            section = flat_swimming(entry) if is_second_part else entry
            yield from section.items()
            continue
        if name in SECTIONS and name not in INPUTS:
            check_type(name, entry, dict, f"a section that starts with [{name}]")  # which refuses
        yield name, entry


def flat_swimming(swimming: Document) -> Document:
    """The section [swimming] of a setup that also has a recording, under its flat names."""
    return {_FLAT_NAMES.get(key, key): value for key, value in swimming.items()}


def resting_part(values: Document) -> Document:
    """Of a setup with a recording, the values that play it. Any other setup stays whole."""
    if "recording" not in values:
        return values
    return {key: value for key, value in values.items() if key not in (*SWIM_SETTINGS, "swim_duration")}


def swimming_part(values: Document) -> Document:
    """Of a setup with a recording, the values that let its cell swim. Any other setup stays whole."""
    if "recording" not in values:
        return values
    part = {key: value for key, value in values.items() if key not in (*RECORDING_KEYS, "duration")}
    if "swim_duration" in values:
        part["duration"] = values["swim_duration"]
    return part


def read_values(table: Document, allowed: dict[str, Setting]) -> dict[str, Value]:
    """Each value of a file as its `Setting` reads it."""
    check_names(table, allowed, "key")
    values = {}
    for key, value in table.items():
        is_custom_topology = key == "topology" and isinstance(value, list | dict)  # `Model` checks that
        values[key] = value if is_custom_topology else allowed[key].read(value)
    return values


def values_to_repeat(result: Document) -> dict[str, Value]:
    """The flat values that repeat a saved result: its model, its experiment, and what its user chose."""
    settings = result.get("settings")
    if not isinstance(settings, dict) or not isinstance(settings.get("given", []), list):
        raise InputError("The settings of this result are damaged. Restore the file, or run it again.")
    if settings.get("stimulus") == "function":
        raise InputError(
            "Its stimulus was a Python function, which a file cannot hold. Run that script again."
        )
    # Automatic settings are left out, and come out the same again.
    needed = [*settings.get("given", []), *STIMULUS_SETTINGS, *SWIM_SETTINGS, "recording"]
    kept = {key: value for key, value in settings.items() if key in needed}
    return setup_values({"model": result.get("model", ""), "settings": kept})
