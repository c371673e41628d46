"""Finding where a function is zero."""

from collections.abc import Callable


def bisect(rising: Callable[[float], float], low: float, high: float, rounds: int = 60) -> float:
    """Where a rising function is zero, between `low` and `high`; or the nearer end if it is nowhere zero.

    Each round halves the interval. 60 rounds narrow it by 10^18, which is beyond the 16 digits of a float.
    """
    for _ in range(rounds):
        middle = (low + high) / 2
        if rising(middle) > 0:
            high = middle
        else:
            low = middle
    return (low + high) / 2
