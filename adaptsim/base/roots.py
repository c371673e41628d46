"""Finding where a function is zero."""

from collections.abc import Callable


def bisect(rising: Callable[[float], float], low: float, high: float, rounds: int = 60) -> float:
    """The root of a rising function, or the nearer end if there is none. 60 halvings exhaust a float."""
    for _ in range(rounds):
        middle = (low + high) / 2
        if rising(middle) > 0:
            high = middle
        else:
            low = middle
    return (low + high) / 2
