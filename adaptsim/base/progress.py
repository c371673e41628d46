"""How a long computation tells its caller how far it has got."""

from collections.abc import Callable

from adaptsim.base.checks import check_function

Progress = Callable[[float], None]  # called with the fraction that is done


def checked_progress(progress: Progress | bool | None) -> Progress:
    """The user's `progress` argument as a function that can always be called; None and False do nothing.

    True asks for a progress bar, and does not get here: public.py has already replaced it with one.
    """
    if progress is None or progress is False:
        return _tell_nobody
    check_function("progress", progress, "True, or any function of the fraction done")
    assert callable(progress)
    return progress


def _tell_nobody(fraction: float) -> None:
    pass
