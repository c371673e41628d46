"""What a lesson can ask of the lab: the names that it may use, and conditions such as 'error < 0.02'."""

import operator
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from adaptsim.base.checks import InputError, check_names, shown
from adaptsim.base.setting import REAL, Choice, Value
from adaptsim.lab.scenes.catalogue import SCENE_QUANTITIES, SCENE_SETTINGS
from adaptsim.model.parameters import PARAMETERS
from adaptsim.model.stimuli.shapes import STIMULUS_SETTINGS
from adaptsim.results.quantities import RESPONSES

# What a student can set.
MODEL_AND_SCENES = PARAMETERS | SCENE_SETTINGS  # a scene, such as the dish, has settings of its own
# The shape of a changing stimulus (such as "sine"), the factor by which it changes, and its period.
SHAPES = {name: STIMULUS_SETTINGS[name] for name in ("stimulus", "fold", "period")}
CONTROLS = MODEL_AND_SCENES | SHAPES

# What a student can switch on and off. The first seven are drawn on the histogram of the simulated receptors
# (see pictures/phase_layers.py). "log" makes the axis of the error logarithmic; "blind" hides exact values.
OVERLAYS = Choice(("nullclines", "current", "trail", "exact", "marginals", "zoom", "ghost", "log", "blind"))

# What the lab measures.
MEASURED = tuple(SCENE_QUANTITIES)

# What comes about by waiting. "settled": the averages no longer drift. "measured": the response to a
# stimulus is complete. "time" is the model's clock, and "elapsed" the time since the last change.
_MILESTONES = ("settled", "measured")
CLOCKS = ("time", "elapsed")
WAITS = (*_MILESTONES, *CLOCKS)

# What is known only once a stimulus has been played to settled receptors.
OF_A_RESPONSE = (*RESPONSES, *SHAPES, "measured")

# The lab at one moment, under the names above. What is not known yet is left out.
Facts = Mapping[str, Value]

_YES_OR_NO = Choice((*_MILESTONES, *OVERLAYS.options))  # each of these is a condition by itself
_COMPARISONS: dict[str, Callable[[Value, Value], bool]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "==": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_ANY_COMPARISON = "|".join(_COMPARISONS)  # the longer signs come first, or "<=" would be read as "<"
_NAME_COMPARISON_VALUE = re.compile(rf"\s*(\w+)\s*({_ANY_COMPARISON})\s*(\S+)\s*")


@dataclass(frozen=True)
class Condition:
    """Such as 'error < 0.02' or 'walls = soft'. A single word, such as 'settled', means that it is True."""

    name: str
    comparison: str = "="
    value: float | str | bool = True

    @classmethod
    def parse(cls, text: str) -> "Condition":
        match = _NAME_COMPARISON_VALUE.fullmatch(text)
        if match is None:
            return cls(_single_word(text))
        name, comparison, value = match.groups()
        check_names([name], [*CONTROLS, *MEASURED, *CLOCKS], "quantity")
        words = words_for(name)
        if words is None:
            return cls(name, comparison, REAL.parse(name, value))
        if comparison.startswith(("<", ">")):
            raise InputError(f"The check {shown(text)} compares words by size. Use = or !=.")
        return cls(name, comparison, words.parse(name, value))

    def holds(self, facts: Facts) -> bool:
        """Nothing holds of a quantity that is not known yet."""
        if self.name not in facts:
            return False
        compare = _COMPARISONS[self.comparison]
        return compare(facts[self.name], self.value)

    def __str__(self) -> str:
        if self.value is True:
            return self.name
        value = self.value if isinstance(self.value, str) else f"{self.value:g}"
        return f"{self.name} {self.comparison} {value}"


def all_hold(conditions: Iterable[Condition], facts: Facts) -> bool:
    return all(condition.holds(facts) for condition in conditions)


def unmet(conditions: Iterable[Condition], facts: Facts) -> list[Condition]:
    return [condition for condition in conditions if not condition.holds(facts)]


def words_for(name: str) -> Choice | None:
    """The words that a control such as `walls` can be set to. None for anything that is a number."""
    accepts = CONTROLS[name].accepts if name in CONTROLS else None
    return accepts if isinstance(accepts, Choice) else None


def _single_word(text: str) -> str:
    if " " in text.strip():
        raise InputError(
            f"The check {shown(text)} is not understood. Write one comparison, as in 'error < 0.02'."
        )
    return _YES_OR_NO.check("check", text)
