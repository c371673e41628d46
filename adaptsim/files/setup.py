"""A setup: a model, with any settings and stimulus, and the ways to write it down."""

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from adaptsim.base.checks import InputError, check_names, check_type
from adaptsim.base.disk import read_text
from adaptsim.base.documents import VERSION, Document, holds_toml, located, parse_document, plain, toml_value
from adaptsim.base.machine import shell_word
from adaptsim.base.setting import Value
from adaptsim.files.saved_result import values_to_run
from adaptsim.files.setup_document import INPUTS, RECORDING_KEYS, SECTIONS, flat_swimming
from adaptsim.model.parameters import Model, check_model, departures
from adaptsim.model.stimuli.protocol import TIMES
from adaptsim.model.stimuli.recording import Recording
from adaptsim.model.stimuli.shapes import Stimulus
from adaptsim.model.swimming import SWIM_SETTINGS, Swimming
from adaptsim.walkers.settings import checked_settings

_USUAL_FILE = "adaptsim-setup.toml"
_COMMENT_WIDTH = 100


class Call(NamedTuple):
    """How a script runs a setup."""

    function: str
    arguments: list[str]  # those between the model and the settings
    printed: str


@dataclass(frozen=True)
class Setup:
    """What it takes to repeat an experiment: a time course, a swim, or else a steady state.

    Attributes:
        model: The `Model`.
        settings: Keywords of `simulate`, such as {"walkers": 1000, "seed": 1}. A recorded stimulus also
            allows {"times": "recorded"}.
        stimulus: For a time course, a `Stimulus` or a whole recording; otherwise None.
        swimming: For a swim, the keywords of `swim`, such as {"gradient": 2}; otherwise empty. A fitted cell
            has both a recording and these, and among them the "duration" of its swim.
    """

    model: Model = field(default_factory=Model)
    settings: dict[str, Value] = field(default_factory=dict)
    stimulus: Stimulus | Recording | None = None
    swimming: dict[str, Value] = field(default_factory=dict)

    def __post_init__(self) -> None:
        """A frozen dataclass can only take its checked values through `object.__setattr__`."""
        check_model(self.model)
        if self.stimulus is not None:
            check_type("stimulus", self.stimulus, Stimulus | Recording, "adaptsim.Stimulus('step')")
        object.__setattr__(self, "settings", self._checked_settings())
        object.__setattr__(self, "swimming", self._checked_swimming())
        if "precision" in self.settings and (self.stimulus or self.swimming):
            raise InputError(
                "precision applies to a steady state, not to a changing stimulus or a swim. "
                "Use more walkers instead."
            )

    def _checked_settings(self) -> dict[str, Value]:
        """Without those that are automatic."""
        check_type("settings", self.settings, dict, "{'walkers': 1000}")
        given = dict(self.settings)
        times = given.pop("times", "even")
        checked = checked_settings(given)
        if TIMES.check(times) == "recorded":
            if not (self.stimulus and self.stimulus.is_recorded):
                raise InputError(
                    "Only a recording has recorded times. Add --stimulus-file, or leave times out."
                )
            checked["times"] = "recorded"
        return {name: value for name, value in checked.items() if value is not None}

    def _checked_swimming(self) -> dict[str, Value]:
        """Without the defaults."""
        check_type("swimming", self.swimming, dict, "{'gradient': 2}")
        has_recording = self.stimulus is not None and self.stimulus.is_recorded
        known = [*SWIM_SETTINGS, "duration"] if has_recording else SWIM_SETTINGS
        check_names(self.swimming, known, "key")
        if not self.swimming:
            return {}
        checked = Swimming(**_picked(self.swimming, SWIM_SETTINGS)).departures()
        if self.stimulus and not has_recording:
            raise InputError(
                "A swimming cell gets its stimulus from its place. Leave out the changing stimulus."
            )
        return checked | checked_settings(_picked(self.swimming, ["duration"]))

    @classmethod
    def from_values(cls, values: dict[str, Value]) -> "Setup":
        """From one flat dict, as flags or a file give it: {"s": 100, "seed": 1, "stimulus": "step"}."""
        check_names(values, [*INPUTS, *RECORDING_KEYS], "key")
        stimulus = _stimulus_in(values)
        model = Model(**_picked(values, SECTIONS["model"]))
        settings = _picked(values, [*SECTIONS["settings"], "times"])
        swimming = _picked(values, SECTIONS["swimming"])
        if "swim_duration" in values:
            swimming["duration"] = values["swim_duration"]
        return cls(model, settings, stimulus, swimming)

    def values(self) -> dict[str, Value]:
        """The inverse of `from_values`, without the defaults."""
        of_stimulus = self.stimulus.to_dict() if self.stimulus else {}
        return departures(self.model) | self.settings | of_stimulus | flat_swimming(self.swimming)

    def to_dict(self) -> Document:
        """What its file holds: the header, and each section that is not empty."""
        header = {"format": "adaptsim-setup", "version": VERSION}
        sections = {"model": self.model.given(), "settings": self.settings, "swimming": self.swimming}
        if self.stimulus:
            sections |= self.stimulus.to_sections()
        return header | {name: section for name, section in sections.items() if section}

    def to_toml(self, remarks: Iterable[str] = ()) -> str:
        """The remarks become comments under the header, where whoever opens the file sees them."""
        document = self.to_dict()
        lines = [f"{key} = {toml_value(document.pop(key))}" for key in ("format", "version")]
        for remark in remarks:
            lines += textwrap.wrap(remark, _COMMENT_WIDTH, initial_indent="# ", subsequent_indent="# ")
        for name, section in document.items():
            lines += ["", f"[{name}]"]
            lines += [f"{key} = {toml_value(value)}" for key, value in section.items()]
        return "\n".join(lines) + "\n"

    def command(self, program: str = "adaptsim run", file: str = _USUAL_FILE) -> str:
        """The command line that runs this setup. What no flag can hold is left to the `file`."""
        if self.swimming and not self.stimulus and program == "adaptsim run":
            program = "adaptsim swim"
        values = self.values()
        has_links_or_recording = any(isinstance(value, dict) for value in values.values())
        if has_links_or_recording:
            return f"{program} {shell_word(file)}"
        flags = [f"{INPUTS[name].flag} {plain(value)}" for name, value in values.items()]
        return " ".join([program, *flags])

    def python(self, file: str = _USUAL_FILE) -> str:
        """The script that runs this setup. It reads a recording from the `file`."""
        return script(self, self._call(file))

    def _call(self, file: str) -> Call:
        if self.stimulus:
            return Call("time_course", [self.stimulus.to_python(file)], "run.peak_response")
        if self.swimming:
            return Call("swim", _keywords(self.swimming), "run.drift_velocity, run.gathering")
        return Call("simulate", [], "run.error, run.dissipation")


def script(setup: Setup, call: Call) -> str:
    """The Python that makes this call with the setup's model and settings."""
    parameters = _keywords(departures(setup.model))
    arguments = ["model", *call.arguments, *_keywords(setup.settings)]
    lines = [
        "import adaptsim as ad",
        "",
        f"model = ad.Model({', '.join(parameters)})",
        f"run = ad.{call.function}({', '.join(arguments)})",
        f"print({call.printed}, *run.warnings)",
    ]
    return "\n".join(lines)


def _picked(values: dict[str, Value], names: Iterable[str]) -> dict[str, Value]:
    return {name: values[name] for name in names if name in values}


def _stimulus_in(values: dict[str, Value]) -> Stimulus | Recording | None:
    of_shape = _picked(values, SECTIONS["stimulus"])
    names = list(of_shape)
    if "recording" in values:
        if names:
            raise InputError(f"{names[0]} has no effect on a recorded stimulus. Leave it out.")
        return Recording.from_dict(values["recording"])
    if "stimulus" in of_shape:
        shape = of_shape.pop("stimulus")
        return Stimulus(shape, **of_shape)
    if names:
        raise InputError(f"{names[0]} has no effect without a stimulus. Add one, such as --stimulus step.")
    return None


def _keywords(values: dict[str, Value]) -> list[str]:
    return [f"{name}={value!r}" for name, value in values.items()]


def read_setup_values(path: Path) -> dict[str, Value]:
    """The flat values of a setup file or a saved result, for flags to override."""
    text, _ = read_text(path)  # every value is ASCII, so a guessed code page can only touch comments
    with located(path, text):
        if path.suffix.lower() in (".csv", ".svg") and not holds_toml(text):
            raise InputError(
                "This is no setup. Use a .toml setup or a .json result; `adaptsim show` prints tables."
            )
        document = parse_document(text, path)
        if not document:
            raise InputError("This file is empty. A setup needs at least one line, such as s = 100.")
        values = values_to_run(document)
        Setup.from_values(values)  # here, so that any complaint names the file
    return values


def remarks_in(path: Path) -> str:
    """The comments above the first section of a setup file, where `to_toml` puts its remarks."""
    text, _ = read_text(path)
    head, *_ = text.split("\n[")
    return " ".join(line.lstrip("# ") for line in head.splitlines() if line.startswith("#"))
