"""What a claim is made of, and how the numbers that its test finds are put into words.

A claim is a statement of the paper, with a test. The test gets its numbers from an `Evidence`, and makes
comparisons. Each gives a `Check`: True, False, or None if the uncertainty is too large to tell.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from adaptsim.base.arrays import Numbers
from adaptsim.paper.statements.evidence import Evidence
from adaptsim.paper.verdicts import Check


class Finding(NamedTuple):
    """The numbers found, in words, and whether each part of the criterion is met."""

    found: str
    checks: list[Check]


Test = Callable[[Evidence], Finding]


@dataclass(frozen=True)
class Claim:
    """A statement of the paper in our words, what we ask of it, and the test of that."""

    statement: str
    criterion: str
    test: Test


def claim(statement: str, criterion: str) -> Callable[[Test], Claim]:
    """Written as @claim(...) above a test, this turns it into a `Claim`."""

    def with_test(test: Test) -> Claim:
        return Claim(statement, criterion, test)

    return with_test


def listed(values: Numbers | list[float], form: str = ".3f") -> str:
    """Such as "0.100, 0.250"."""
    return ", ".join(format(value, form) for value in np.ravel(values))


def span(values: Numbers | list[float], form: str = ".3f") -> str:
    """Such as "0.100 to 0.250"."""
    return f"{np.min(values):{form}} to {np.max(values):{form}}"


def largest(gap: Numbers) -> float:
    """The size of the number that is farthest from 0."""
    return float(np.max(np.abs(gap)))
