"""What a lesson can ask of the lab: conditions on its state, and numbers to be named."""

import operator
import re
from dataclasses import dataclass
from typing import Any

from adaptsim.base.checks import InputError, check_names, shown
from adaptsim.base.setting import NON_NEGATIVE, REAL, Choice
from adaptsim.model.parameters import PARAMETERS
from adaptsim.model.stimuli.shapes import STIMULUS_SETTINGS
from adaptsim.model.swimming import DISH_SETTINGS
from adaptsim.results.quantities import SIMULATED

OVERLAYS = Choice(("nullclines", "current", "trail", "exact", "marginals", "zoom", "ghost", "log", "blind"))
MEASURED = (
    *SIMULATED,
    "width_a",
    "width_m",
    "peak_response",
    "adaptation_time",
    "gain",
    "phase",
    "gathering",
)
WAITS = ("settled", "measured", "time", "elapsed")  # these come about without anyone's doing
SCENE = PARAMETERS | DISH_SETTINGS
SHAPES = {name: STIMULUS_SETTINGS[name] for name in ("stimulus", "fold", "period")}
CONTROLS = SCENE | SHAPES
_COMPARISONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "==": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}


@dataclass(frozen=True)
class Condition:
    """Such as 'error < 0.02', 'walls = soft', 'settled' or the name of an overlay."""

    name: str
    comparison: str = "="
    value: Any = True

    @classmethod
    def parse(cls, text: str) -> "Condition":
        match = re.fullmatch(rf"\s*(\w+)\s*({'|'.join(_COMPARISONS)})\s*(\S+)\s*", text)
        if not match:
            if " " in text.strip():
                raise InputError(
                    f"The check {shown(text)} is not understood. Write one comparison, as in 'error < 0.02'."
                )
            return cls(Choice(("settled", "measured", *OVERLAYS.options)).check("check", text))
        name, comparison, value = match.groups()
        check_names([name], [*CONTROLS, *MEASURED, "time", "elapsed"], "quantity")
        accepts = CONTROLS[name].accepts if name in CONTROLS else REAL
        if isinstance(accepts, Choice) and comparison[0] in "<>":
            raise InputError(f"The check {shown(text)} compares words by size. Use = or !=.")
        return cls(name, comparison, (accepts if isinstance(accepts, Choice) else REAL).parse(name, value))

    def holds(self, state: dict[str, Any]) -> bool:
        return self.name in state and _COMPARISONS[self.comparison](state[self.name], self.value)

    def __str__(self) -> str:
        value = self.value if isinstance(self.value, str) else f"{self.value:g}"
        return self.name if self.value is True else f"{self.name} {self.comparison} {value}"


@dataclass(frozen=True)
class Target:
    """The number that a student is to name: a fixed one, or a quantity as measured or as solved."""

    value: float | str  # such as 0.5, "gain" or "exact gain"
    tolerance: float
    relative: bool

    @classmethod
    def parse(cls, answer: Any, tolerance: Any) -> "Target":
        if isinstance(answer, str) and answer.strip()[:1].isalpha():
            value: float | str = " ".join(answer.lower().split())
            check_names([str(value).removeprefix("exact ")], MEASURED, "quantity")
        else:
            value = REAL.parse("answer", str(answer))
        text = str(tolerance).strip()
        size = NON_NEGATIVE.parse("tolerance", text.removesuffix("%"))
        return cls(value, size / 100 if text.endswith("%") else size, text.endswith("%"))

    def true_value(self, state: dict[str, Any]) -> float | None:
        return state.get(self.value) if isinstance(self.value, str) else self.value

    def accepts(self, number: float, true: float) -> bool:
        return abs(number - true) <= self.tolerance * (abs(true) if self.relative else 1) + 1e-12 * abs(true)
