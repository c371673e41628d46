"""Numbers of a student's own. A lesson gives a range for each, and the student's name decides the draw.

No random generator is used: a hash of the name is the same on every computer and in every release. So the
lecturer can work the numbers out again, and nothing here may ever change.
"""

import hashlib
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass

from adaptsim.base.checks import InputError, shown
from adaptsim.base.digits import rounded
from adaptsim.base.documents import plain
from adaptsim.base.setting import Number, Value, WholeNumber
from adaptsim.lab.lessons.file.formulas import CONSTANTS, FUNCTIONS
from adaptsim.model.parameters import PARAMETERS

_DIGITS = 3  # as many as a slider shows, and a student cares to type
_WIDE = 10  # from this ratio of its ends, a range gives each decade the same chance
_BYTES_OF_HASH = 8
_ANY_END = Number(-1e30, 1e30)


@dataclass(frozen=True)
class Range:
    """The numbers from `low` to `high`. They are `whole` for a parameter that counts something."""

    low: float
    high: float
    whole: bool = False

    @classmethod
    def parse(cls, name: str, entry: Value) -> "Range":
        """From a line of the section [draw], such as T = [0.004, 0.02]."""
        if not name.isidentifier() or not name.isascii() or name in (*FUNCTIONS, *CONSTANTS):
            raise InputError(f"{shown(name)} cannot name a drawn number. Use a plain word, such as level.")
        accepts = PARAMETERS[name].accepts if name in PARAMETERS else _ANY_END
        if not isinstance(accepts, Number):
            raise InputError(f"{name} is no number, and cannot be drawn. Set it under [model].")
        advice = f"Give the lower and then the upper end, as in {name} = [2, 5]."
        if not (isinstance(entry, list) and len(entry) == 2):
            raise InputError(f"{name} = {shown(entry)} is no range. {advice}")
        low = accepts.check(name, entry[0])
        high = accepts.check(name, entry[1])
        if low >= high:
            raise InputError(f"{name} = {shown(entry)} leaves nothing to draw. {advice}")
        return cls(low, high, whole=isinstance(accepts, WholeNumber))

    def at(self, share: float) -> float:
        """The number that lies this share of the way, from 0 to 1, along the range."""
        if self.whole:
            count = self.high - self.low + 1
            return min(self.low + int(share * count), self.high)
        if self.low > 0 and self.high >= _WIDE * self.low:
            number = self.low * (self.high / self.low) ** share
        else:
            number = self.low + share * (self.high - self.low)
        short = rounded(number, _DIGITS)
        return min(max(short, self.low), self.high)


def student_key(name: str) -> str:
    """What makes two names the same student: not case, spaces, or the zeros that a spreadsheet drops."""
    in_plain_letters = unicodedata.normalize("NFKC", name).casefold()
    key = "".join(in_plain_letters.split())
    return key.lstrip("0") or key[:1]


def draw(ranges: Mapping[str, Range], student: str, title: str) -> dict[str, float]:
    """The title of the lesson takes part, so that nobody is near the same end in every homework."""
    drawn = {}
    for name, span in ranges.items():
        text = f"{student_key(student)}\n{title}\n{name}"
        digest = hashlib.sha256(text.encode(errors="replace")).digest()
        share = int.from_bytes(digest[:_BYTES_OF_HASH]) / 256**_BYTES_OF_HASH
        drawn[name] = span.at(share)
    return drawn


def values_in_words(values: Mapping[str, Value]) -> str:
    """Such as "T = 0.0123, level = 450"."""
    return ", ".join(f"{name} = {plain(values[name])}" for name in sorted(values))
