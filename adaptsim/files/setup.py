"""A setup: a model, with any settings and stimulus, and the ways to write it down."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from adaptsim.base.checks import InputError, check_names, check_type
from adaptsim.base.disk import read_text
from adaptsim.base.documents import (
    VERSION,
    holds_toml,
    kind_of,
    located,
    parse_document,
    plain,
    toml_value,
    without_header,
)
from adaptsim.base.machine import shell_word
from adaptsim.base.setting import Setting
from adaptsim.model.parameters import PARAMETERS, Model, check_model, departures
from adaptsim.model.stimuli.protocol import TIMES
from adaptsim.model.stimuli.recording import Recording
from adaptsim.model.stimuli.shapes import STIMULUS_SETTINGS, Stimulus
from adaptsim.model.swimming import SWIM_SETTINGS, Swimming
from adaptsim.walkers.settings import SETTINGS, checked_settings

SECTIONS = {
    "model": PARAMETERS,
    "settings": SETTINGS,
    "stimulus": STIMULUS_SETTINGS,
    "swimming": SWIM_SETTINGS,
}
RESULT_KINDS = ("result", "time-course", "swim", "fit")
INPUTS: dict[str, Setting] = PARAMETERS | SETTINGS | STIMULUS_SETTINGS | SWIM_SETTINGS


@dataclass(frozen=True)
class Setup:
    """What it takes to repeat an experiment. `settings` holds keyword arguments of `simulate`.

    With `swimming`, which holds those of `swim`, it is a swim. A recorded stimulus is kept whole, and allows
    the setting `times`.
    """

    model: Model = field(default_factory=Model)
    settings: dict[str, Any] = field(default_factory=dict)
    stimulus: Stimulus | Recording | None = None
    swimming: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        check_model(self.model)
        check_type("settings", self.settings, dict, "{'walkers': 1000}")
        checked = checked_settings({name: value for name, value in self.settings.items() if name != "times"})
        if TIMES.check(self.settings.get("times", "even")) == "recorded":
            if not (self.stimulus and self.stimulus.is_recorded):
                raise InputError(
                    "Only a recording has recorded times. Add --stimulus-file, or leave times out."
                )
            checked["times"] = "recorded"
        vars(self)["settings"] = {name: value for name, value in checked.items() if value is not None}
        if self.stimulus is not None:
            check_type("stimulus", self.stimulus, Stimulus | Recording, "adaptsim.Stimulus('step')")
        check_type("swimming", self.swimming, dict, "{'gradient': 2}")
        check_names(self.swimming, SWIM_SETTINGS, "key")
        if self.swimming:
            vars(self)["swimming"] = Swimming(**self.swimming).departures()
        if self.stimulus and self.swimming:
            raise InputError(
                "A swimming cell gets its stimulus from its place. Leave out the changing stimulus."
            )
        if "precision" in self.settings and (self.stimulus or self.swimming):
            raise InputError(
                "precision applies to a steady state, not to a changing stimulus or a swim. "
                "Use more walkers instead."
            )

    @classmethod
    def from_values(cls, values: dict[str, Any]) -> "Setup":
        """From one flat mapping, as flags or a file give it."""
        check_names(values, [*INPUTS, "recording", "times"], "key")
        model, settings, stimulus, swimming = (
            {key: values[key] for key in names if key in values} for names in SECTIONS.values()
        )
        settings |= {"times": values["times"]} if "times" in values else {}
        if "recording" in values:
            if stimulus:
                raise InputError(
                    f"{next(iter(stimulus))} has no effect on a recorded stimulus. Leave it out."
                )
            return cls(Model(**model), settings, Recording.from_dict(values["recording"]), swimming)
        if stimulus and "stimulus" not in stimulus:
            raise InputError(
                f"{next(iter(stimulus))} has no effect without a stimulus. Add one, such as --stimulus step."
            )
        shape = Stimulus(stimulus.pop("stimulus"), **stimulus) if stimulus else None
        return cls(Model(**model), settings, shape, swimming)

    def values(self) -> dict[str, Any]:
        """The inverse of `from_values`, without the defaults."""
        return (
            departures(self.model)
            | self.settings
            | (self.stimulus.to_dict() if self.stimulus else self.swimming)
        )

    def to_dict(self) -> dict[str, Any]:
        sections = {"model": self.model.given(), "settings": self.settings, "swimming": self.swimming}
        if self.stimulus:
            sections |= self.stimulus.to_sections()
        head = {"format": "adaptsim-setup", "version": VERSION}
        return head | {section: values for section, values in sections.items() if values}

    def to_toml(self) -> str:
        lines = []
        for name, entry in self.to_dict().items():
            pairs = entry if isinstance(entry, dict) else {name: entry}
            lines += ["", f"[{name}]"] if pairs is entry else []
            lines += [f"{key} = {toml_value(value)}" for key, value in pairs.items()]
        return "\n".join(lines) + "\n"

    def command(self, program: str = "adaptsim run", file: str = "adaptsim-setup.toml") -> str:
        """The command line that runs this setup."""
        values = self.values()
        if self.swimming and program == "adaptsim run":
            program = "adaptsim swim"
        if any(isinstance(value, dict) for value in values.values()):
            return f"{program} {shell_word(file)}"  # no flag holds a matrix or a recording
        return " ".join([program, *(f"{INPUTS[name].flag} {plain(value)}" for name, value in values.items())])

    def python(self, file: str = "adaptsim-setup.toml") -> str:
        """The Python that runs this setup."""

        def arguments(values: dict[str, Any]) -> list[str]:
            return [f"{name}={value!r}" for name, value in values.items()]

        call, shown, inputs = "simulate", "run.error, run.dissipation", ["model"]
        if self.stimulus:
            stimulus = self.stimulus.to_python(file)
            call, shown, inputs = "time_course", "run.peak_response", ["model", stimulus]
        elif self.swimming:
            call, shown, inputs = (
                "swim",
                "run.drift_velocity, run.gathering",
                ["model", *arguments(self.swimming)],
            )
        return (
            f"import adaptsim as ad\n\nmodel = ad.Model({', '.join(arguments(departures(self.model)))})\n"
            f"run = ad.{call}({', '.join(inputs + arguments(self.settings))})\nprint({shown}, *run.warnings)"
        )


def read_values(table: dict[str, Any], allowed: dict[str, Setting]) -> dict[str, Any]:
    check_names(table, allowed, "key")
    return {
        key: value if key == "topology" and isinstance(value, list | dict) else allowed[key].read(value)
        for key, value in table.items()
    }


def setup_values(document: dict[str, Any]) -> dict[str, Any]:
    """The flat values of a setup document, or those that repeat a saved result."""
    content = without_header(document, "setup", *RESULT_KINDS)
    if kind_of(document) != "setup":
        settings = content.get("settings")
        if not isinstance(settings, dict) or not isinstance(settings.get("given", []), list):
            raise InputError("The settings of this result are damaged. Restore the file, or run it again.")
        if settings.get("stimulus") == "function":
            raise InputError(
                "Its stimulus was a Python function, which a file cannot hold. Run that script again."
            )
        if kind_of(document) == "fit":
            raise InputError(
                "This is a fit. Save the fitted cell as a setup, with `adaptsim fit --out cell.toml`."
            )
        kept = [*settings.get("given", []), *STIMULUS_SETTINGS, *SWIM_SETTINGS, "recording"]
        content = {
            "model": content.get("model", ""),
            "settings": {key: settings[key] for key in settings if key in kept},
        }
    check_names(content, dict.fromkeys([*SECTIONS, *INPUTS, "recording"]), "key")
    values = {"recording": content.pop("recording")} if "recording" in content else {}
    for name, entry in content.items():
        if name not in INPUTS:
            check_type(name, entry, dict, f"a section that starts with [{name}]")
        for key, value in (entry if name in SECTIONS and isinstance(entry, dict) else {name: entry}).items():
            if key in values:
                raise InputError(f"{key} is given twice. Remove one of the two.")
            values[key] = value
    recorded = {name: values.pop(name) for name in ("recording", "times") if name in values}
    return read_values(values, INPUTS) | recorded


def read_setup_values(path: Path) -> dict[str, Any]:
    text, _ = read_text(path)  # every value is ASCII, so a guessed code page can only touch comments
    with located(path, text):
        if path.suffix.lower() in (".csv", ".svg") and not holds_toml(text):
            raise InputError(
                "This is no setup. Use a .toml setup or a .json result; `adaptsim show` prints tables."
            )
        if not (document := parse_document(text, path)):
            raise InputError("This file is empty. A setup needs at least one line, such as s = 100.")
        values = setup_values(document)
        Setup.from_values(values)
    return values
