"""Closed forms: those of Kharbanda and Sabass, and the linear theory of any number of units.

Each docstring states a domain. Outside it the function still returns the formula's value, with a
DomainWarning. Code that leaves a domain on purpose takes the bare formula from `adaptsim.exact`.
"""

import inspect
import warnings
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from adaptsim.base.checks import check_names, check_numbers
from adaptsim.exact.formulas import closed_forms, domains, linear
from adaptsim.model import forces
from adaptsim.model.parameters import check_model

__all__ = [
    "F_a",
    "F_m",
    "G",
    "approximate_dissipation",
    "beta_c",
    "covariance",
    "detailed_balance_residual",
    "deterministic_error",
    "eigenvalues",
    "empirical_dissipation",
    "expanded_dissipation",
    "fermi_dirac_error",
    "fixed_point",
    "is_stable",
    "largest_error",
    "linear_entropy_production",
    "linear_steady_state",
    "m0_for_error",
    "m_star",
    "nullclines",
    "spectral_dissipation",
    "threshold_stimulus",
    "transfer_function",
    "wall_fixed_point",
]

_Function = TypeVar("_Function", bound=Callable[..., Any])


class DomainWarning(UserWarning):
    """A formula was used where it does not describe the model."""


def _public(formula: _Function, *conditions: domains.Condition, domain: str = "") -> _Function:
    """The formula, with its arguments checked and a warning for the first condition that they break."""
    signature = inspect.signature(formula)

    @wraps(formula)
    def checked(*arguments: Any, **named: Any) -> Any:
        check_names(named, list(signature.parameters), "argument")
        given = signature.bind(*arguments, **named)
        given.apply_defaults()
        for name, value in given.arguments.items():
            if name == "model":
                check_model(value)
            elif value is not None:
                check_numbers(name, value)
        result = formula(*arguments, **named)
        for condition in conditions:
            if doubt := _ask(condition, given.arguments):
                message = f"{formula.__name__} is outside its domain: {doubt.cause}. {doubt.remedy}"
                warnings.warn(message, DomainWarning, stacklevel=2)
                break
        return result

    checked.__module__ = __name__  # where pickle and help() look for it
    if domain:
        checked.__doc__ = f"{formula.__doc__}\n\nDomain: {domain}"
    return cast(_Function, checked)


def _ask(condition: domains.Condition, arguments: dict[str, Any]) -> domains.Doubt | None:
    """Most conditions are on the model alone. The others take all of the formula's arguments."""
    if list(inspect.signature(condition).parameters) == ["model"]:
        return condition(arguments["model"])
    return condition(**arguments)


_OWN_FORCE = "any model. It is the unit's own force, without walls and links."
G = _public(
    forces.G, domains.not_negative("s", "hill"), domain="any m, and an s and hill that are not negative."
)
F_a = _public(forces.F_a, domain=_OWN_FORCE)
F_m = _public(forces.F_m, domain=_OWN_FORCE)
nullclines = _public(closed_forms.nullclines)
detailed_balance_residual = _public(closed_forms.detailed_balance_residual, domains.noisy)

m_star = _public(closed_forms.m_star)
fixed_point = _public(closed_forms.fixed_point, domains.between_walls)
wall_fixed_point = _public(closed_forms.wall_fixed_point, domains.one_resting_point)
beta_c = _public(closed_forms.beta_c)
is_stable = _public(closed_forms.is_stable, domains.between_walls)
eigenvalues = _public(linear.eigenvalues, domains.not_negative("eigenvalue"), domains.between_walls)

threshold_stimulus = _public(closed_forms.threshold_stimulus)
deterministic_error = _public(closed_forms.deterministic_error, domains.one_resting_point)
m0_for_error = _public(closed_forms.m0_for_error, domains.reflecting, domains.stable, domains.reachable)
largest_error = _public(closed_forms.largest_error, domains.at_most_two_tied)
fermi_dirac_error = _public(closed_forms.fermi_dirac_error, domains.not_negative("m0", "c1", "c2"))

approximate_dissipation = _public(
    closed_forms.approximate_dissipation, domains.one_unit, domains.one_bath, domains.gaussian_cloud
)
expanded_dissipation = _public(
    linear.expanded_dissipation, domains.one_unit, domains.one_resting_point, domains.gaussian_at_wall
)
empirical_dissipation = _public(
    closed_forms.empirical_dissipation, domains.not_negative("s", "s0", "plateau", "floor", "decay")
)
spectral_dissipation = _public(linear.spectral_dissipation, domains.gaussian_cloud)

covariance = _public(linear.covariance, domains.not_negative("eigenvalue"), domains.gaussian_cloud)
linear_steady_state = _public(linear.linear_steady_state, domains.gaussian_cloud)
linear_entropy_production = _public(linear.linear_entropy_production, domains.stable_system)
transfer_function = _public(linear.transfer_function, domains.gaussian_cloud)
