"""The warning that an ensemble is too small to tell its own uncertainty."""

from adaptsim.model.parameters import Model

_FEWEST = 30  # walkers; with these, a standard error is itself known to 13%


def few_walkers_warnings(model: Model, walkers: int) -> list[str]:
    if walkers >= _FEWEST or model.T == 0:  # without noise, all walkers are alike
        return []
    return [f"With {walkers} walkers the uncertainties are rough. Use 100 or more."]
