"""The warning that an ensemble is too small to tell its own uncertainty.

An ensemble is many *walkers*, the simulated copies of the model, and their scatter gives the uncertainty.
"""

from adaptsim.model.parameters import Model

_FEWEST = 30  # walkers; a standard error from these is itself uncertain by 1 / sqrt(2 * 29), or 13%


def few_walkers_warnings(model: Model, walkers: int) -> list[str]:
    if walkers >= _FEWEST or model.T == 0:  # at the temperature 0, all walkers are alike
        return []
    return [f"With {walkers} walkers the uncertainties are rough. Use 100 or more."]
