"""The names of all that is measured, each with the words that a report has for it.

The name is that of the attribute, of the key in JSON and of the column in CSV. A new quantity goes into
`EXTRAS`. It is then printed in reports, and read back from files, wherever a result has it.

A receptor, or *unit*, has an activity a and a methylation m, and <a> is the mean of a. docs/model.md defines
the quantities, and docs/methods.md those of a time course.
"""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from adaptsim.base.checks import InputError
from adaptsim.model.parameters import PARAMETERS

# What every steady state has. The error is how far <a> is from its setpoint, as a share of that. a and m
# each give heat to their surroundings, or bath, and the dissipation is the sum of both heats per time.
QUANTITIES = {
    "mean_a": "mean activity",
    "mean_m": "mean methylation",
    "var_a": "variance of a",
    "var_m": "variance of m",
    "error": "adaptation error",
    "dissipation": "dissipation",
    "entropy_production": "entropy production",
    "heat_a": "heat into the bath of a",
    "heat_m": "heat into the bath of m",
}
# What only some results have. A correlation is between coupled units. The epsilons are the three parts of
# the error: those due to the two ends, or walls, of the range of m, and that which arises between them.
EXTRAS = {
    "dissipation_per_unit": "dissipation per unit",
    "correlation_a": "correlation of a",
    "correlation_m": "correlation of m",
    "epsilon_1": "epsilon_1 (lower wall)",
    "epsilon_2": "epsilon_2 (upper wall)",
    "epsilon_3": "epsilon_3 (bulk)",
}
# What only the solver gives, since it takes the exact density: see exact/steady/information.py.
INFORMATION = {
    "information_flow": "information flow",
    "entropy_production_a": "entropy production of a",
    "entropy_production_m": "entropy production of m",
}
# The summaries of a time course, which is the response to a stimulus that changes.
RESPONSES = {
    "peak_response": "peak response of <a>",
    "adaptation_time": "adaptation time",
    "extra_heat": "extra heat",
    "gain": "gain",
    "phase": "phase lead, in radians",
}
# Of swimming cells. x is the position, and the gathering is how densely they crowd at the food: 1 by chance.
SWIMS = {
    "drift_velocity": "drift velocity",
    "gathering": "gathering",
    "mean_x": "mean x",
    "var_x": "variance of x",
    "tumbles": "tumbles per time",
}
# Of the entropy ds that single paths produce, in units of Boltzmann's constant.
PATHS = {
    "mean_entropy": "mean entropy <ds>",
    "var_entropy": "variance of ds",
    "negative_fraction": "fraction with ds < 0",
    "exponential_mean": "exponential mean <e^-ds>",
    "uncertainty_ratio": "uncertainty ratio, variance / 2<ds>",
}
# Of a model fitted to a measured cell: see fitting/result.py.
FITS = {
    "hill": "hill",
    "a0": "a0",
    "omega_m": "omega_m",
    "adaptation_time": "adaptation time",
    "least_entropy_production": "least entropy production",
    "residual": "residual",
}

# All that an experiment on a model can give, in the order of its report.
MEASURED = SWIMS | QUANTITIES | INFORMATION | EXTRAS | RESPONSES | PATHS
# What a simulation of a steady state can give.
SIMULATED = (*QUANTITIES, "dissipation_per_unit", "correlation_a", "correlation_m")
# For coupled units these are totals. Means and variances are those of one unit, averaged over the units.
SUMMED_OVER_UNITS = ("dissipation", "entropy_production", "heat_a", "heat_m")


class Guide(NamedTuple):
    """A level that the curve of a quantity is to be compared with."""

    label: str
    level: float


GUIDES = {"gathering": Guide("evenly spread", 1)}
_SYMBOLS = {"mean_a": "<a>", "mean_m": "<m>", "mean_x": "<x>"}


def check_solved(wanted: Iterable[str], available: Collection[str]) -> None:
    """Explain why a sweep lacks a quantity that only the solver gives."""
    for name in wanted:
        if name in INFORMATION and name not in available:
            raise InputError(
                f"This sweep has no {name}: only the solver gives it, for the steady state of one unit at a "
                "T above 0, and not in a file begun by release 0.4.0 or earlier. Start a new sweep of such "
                'models, with --method solve (method="solve").'
            )


def label_of(name: str) -> str:
    """What an axis says for a quantity, a parameter or any other column."""
    if name in _SYMBOLS:
        return _SYMBOLS[name]
    if name in PARAMETERS:
        return name  # as the user types it: omega_a
    return name.replace("_", " ")
