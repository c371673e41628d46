"""One column of a table, and what its first cells suggest that it holds."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import filterfalse, islice

import numpy as np

from adaptsim.base.checks import InputError
from adaptsim.base.sheet.moments import is_moment
from adaptsim.base.sheet.numerals import TRAILING_UNIT, is_amount, is_blank, numbers

SAMPLED = 200  # lines or cells that a guess looks at, so that it is as quick for a long file as for a short


def is_value(cell: str) -> bool:
    """What the rows of a table hold, and its titles and names do not: an amount, a clock time or a date."""
    return is_amount(cell) or is_moment(cell)


def value_count(cells: Sequence[str]) -> int:
    return sum(map(is_value, cells[:SAMPLED]))


@dataclass(frozen=True)
class Column:
    """The cells of one column, still as text. The name and the unit are "" where the file has none."""

    name: str
    unit: str
    cells: Sequence[str]

    @classmethod
    def of(cls, name: str, unit: str, cells: Sequence[str]) -> "Column":
        """A unit after the first number becomes the column's, and is taken off every cell that has it."""
        amounts = (cell for cell in cells[:SAMPLED] if cell != "0" and is_amount(cell))  # 0 needs no unit
        trailing = TRAILING_UNIT.search(next(amounts, ""))
        if trailing is None:
            return cls(name, unit, cells)
        ending = re.compile(rf"(?<=\d)\s?{re.escape(trailing['unit'])}$")
        return cls(name, trailing["unit"], [ending.sub("", cell) for cell in cells])

    @cached_property
    def sample(self) -> list[str]:
        """The first cells that are no gaps. A fault in the others is found when the column is read."""
        return list(islice(filterfalse(is_blank, self.cells), SAMPLED))

    def mostly(self, test: Callable[[str], object]) -> bool:
        passed = [cell for cell in self.sample if test(cell)]
        return len(passed) > len(self.sample) / 2

    def holds_numbers(self) -> bool:
        return self.mostly(is_amount)

    def holds_moments(self) -> bool:
        """Clock times, dates, or both."""
        return self.mostly(is_moment)

    def readings(self) -> list[np.ndarray]:
        """The numbers of the sample, with each decimal mark that suits them."""
        amounts = [TRAILING_UNIT.sub("", cell) for cell in self.sample if is_amount(cell)]
        found = []
        for comma in (False, True):
            with suppress(InputError):
                found.append(numbers(self.name, amounts, range(len(amounts)), comma))
        return [values for values in found if len(values) > 1 and np.isfinite(values).all()]

    def rises(self) -> bool:
        """As times do. Two rows may share a time."""
        if self.holds_moments():
            return len(set(self.sample)) > 1
        return any(values[-1] > values[0] and (np.diff(values) >= 0).all() for values in self.readings())

    def is_like_times(self) -> bool:
        """A stimulus may rise too, but it seldom begins at 0, and it stays for a while."""
        if not self.rises():
            return False
        return self.holds_moments() or self.begins_at_zero() or len(set(self.sample)) == len(self.sample)

    def begins_at_zero(self) -> bool:
        return any(values[0] == 0 for values in self.readings())

    def is_like_activities(self) -> bool:
        """Mostly between 0 and 1; noise may take some outside."""
        shares = [np.mean((values > 0) & (values < 1)) for values in self.readings()]
        return self.unit == "%" or any(share > 1 / 2 for share in shares)

    def counts_rows(self) -> bool:
        """Whether it runs 0, 1, 2, ... or 1, 2, 3, ..."""
        return any(values[0] in (0, 1) and (np.diff(values) == 1).all() for values in self.readings())
