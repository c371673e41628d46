"""What a claim is made of, and how its figures are put into words."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from adaptsim.paper.statements.evidence import Evidence
from adaptsim.paper.verdicts import Check, Numbers


class Finding(NamedTuple):
    """The figures in words, and whether each part of the criterion is met."""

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
    return lambda test: Claim(statement, criterion, test)


def listed(values: Numbers | Iterable[float], form: str = ".3f") -> str:
    return ", ".join(format(value, form) for value in np.ravel(np.array(values)))


def span(values: Numbers | list[float], form: str = ".3f") -> str:
    return f"{np.min(values):{form}} to {np.max(values):{form}}"


def largest(gap: Numbers) -> float:
    """In size."""
    return float(np.max(np.abs(gap)))
