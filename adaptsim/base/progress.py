"""How a long computation tells its caller how far it has got."""

from collections.abc import Callable

from adaptsim.base.checks import check_function

Progress = Callable[[float], None]  # called with the fraction that is done


def checked_progress(progress: Progress | bool | None) -> Progress:
    if progress is None or progress is False:
        return lambda fraction: None
    check_function("progress", progress, "True, or any function of the fraction done")
    assert callable(progress)
    return progress
