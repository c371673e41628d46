"""Closed forms: those of Kharbanda and Sabass, and the linear theory of any number of units.

A *unit* is one receptor; docs/model.md has its equations and symbols. The formulas themselves are in
`adaptsim.exact.formulas` and `adaptsim.model.forces`. This file wraps each in checks, under its public name.

Each docstring states a *domain*: the models for which the formula holds. Outside it the function still
returns the formula's value, with a DomainWarning. Code that leaves a domain on purpose uses the bare one.

Where a signature says `Alike`, a float gives a float and an array gives an array.
"""

import inspect
import warnings
from collections.abc import Callable, Sequence
from functools import wraps
from typing import TypeVar, cast

from adaptsim.base.checks import check_names, check_numbers
from adaptsim.exact.formulas import closed_forms, domains, linear
from adaptsim.exact.formulas.closed_forms import Nullclines as Nullclines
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

# Stands for the whole type of a formula, so that its public form keeps every parameter and overload.
_Formula = TypeVar("_Formula", bound=Callable[..., object])


class DomainWarning(UserWarning):
    """A formula was used where it does not describe the model."""


def _public(
    formula: _Formula, *conditions: domains.Condition, not_negative: Sequence[str] = (), domain: str = ""
) -> _Formula:
    """The formula, with its arguments checked and a warning for the first condition that they break.

    `not_negative` names arguments. `domain` is for a formula whose own docstring states none.
    """
    signature = inspect.signature(formula)

    @wraps(formula)
    def checked(*arguments: object, **keywords: object) -> object:
        check_names(keywords, signature.parameters, "argument")
        call = signature.bind(*arguments, **keywords)
        call.apply_defaults()
        _check_arguments(call)
        result = formula(*arguments, **keywords)
        doubt = _first_doubt(call, not_negative, conditions)
        if doubt:
            message = f"{formula.__name__} is outside its domain: {doubt.cause}. {doubt.remedy}"
            warnings.warn(message, DomainWarning, stacklevel=2)
        return result

    checked.__module__ = __name__  # where pickle and help() look for it
    if domain:
        checked.__doc__ = f"{formula.__doc__}\n\nDomain: {domain}"
    return cast(_Formula, checked)


def _check_arguments(call: inspect.BoundArguments) -> None:
    """Every argument of a formula is a model, a number or an array."""
    for name, value in call.arguments.items():
        if name == "model":
            check_model(value)
        elif value is not None:
            check_numbers(name, value)


def _first_doubt(
    call: inspect.BoundArguments, not_negative: Sequence[str], conditions: Sequence[domains.Condition]
) -> domains.Doubt | None:
    """The cause and the remedy of the first condition that the call breaks, or None if it breaks none."""
    for name in not_negative:
        doubt = domains.not_negative(name, call.arguments[name])
        if doubt:
            return doubt
    for condition in conditions:
        asked_for = inspect.signature(condition).parameters  # most ask only for the model
        doubt = condition(*(call.arguments[name] for name in asked_for))
        if doubt:
            return doubt
    return None


# The forces.
_OWN_FORCE = "any model. It is the unit's own force, without walls and links."
G = _public(forces.G, not_negative=["s", "hill"], domain="any m, and an s and hill that are not negative.")
F_a = _public(forces.F_a, domain=_OWN_FORCE)
F_m = _public(forces.F_m, domain=_OWN_FORCE)
nullclines = _public(closed_forms.nullclines)
detailed_balance_residual = _public(closed_forms.detailed_balance_residual, domains.noisy)

# The fixed point.
m_star = _public(closed_forms.m_star)
fixed_point = _public(closed_forms.fixed_point, domains.between_walls)
wall_fixed_point = _public(closed_forms.wall_fixed_point, domains.one_resting_point)
beta_c = _public(closed_forms.beta_c)
is_stable = _public(closed_forms.is_stable, domains.between_walls)
eigenvalues = _public(linear.eigenvalues, domains.between_walls, not_negative=["eigenvalue"])

# The working range.
threshold_stimulus = _public(closed_forms.threshold_stimulus)
deterministic_error = _public(closed_forms.deterministic_error, domains.one_resting_point)
m0_for_error = _public(closed_forms.m0_for_error, domains.reflecting, domains.stable, domains.reachable)
largest_error = _public(closed_forms.largest_error, domains.at_most_two_tied)
fermi_dirac_error = _public(closed_forms.fermi_dirac_error, not_negative=["m0", "c1", "c2"])

# The dissipation.
approximate_dissipation = _public(
    closed_forms.approximate_dissipation, domains.one_unit, domains.one_bath, domains.gaussian_cloud
)
expanded_dissipation = _public(
    linear.expanded_dissipation, domains.one_unit, domains.one_resting_point, domains.gaussian_at_wall
)
empirical_dissipation = _public(
    closed_forms.empirical_dissipation, not_negative=["s", "s0", "plateau", "floor", "decay"]
)
spectral_dissipation = _public(linear.spectral_dissipation, domains.gaussian_cloud)

# Linear theory.
covariance = _public(linear.covariance, domains.gaussian_cloud, not_negative=["eigenvalue"])
linear_steady_state = _public(linear.linear_steady_state, domains.gaussian_cloud)
linear_entropy_production = _public(linear.linear_entropy_production, domains.stable_system)
transfer_function = _public(linear.transfer_function, domains.gaussian_cloud)
