"""Claims on the error of one receptor, |1 - <a>/a0|: how far its mean activity <a> is from the setpoint a0.

The receptor adapts to the stimulus s by moving its methylation m, which has walls at 0 and m0. In the *bulk*
m is far from both, and there is hardly an error. A strong s presses m against the upper wall. Walls either
reflect, or are soft and push back gradually, as in the model SOFT.

@claim gives the paper's statement and our criterion, and the function below it is the test. `evidence.grid`
gives exact values, with an axis for each parameter named. `about`, `equal`, `higher` and `lower` turn a gap
between `Measured` numbers into a list of checks (see paper/standard.py), and + joins such lists.
"""

import numpy as np

from adaptsim.model.parameters import Model
from adaptsim.paper.formulas import fermi_dirac_fit
from adaptsim.paper.scans import SOFT
from adaptsim.paper.standard import ABOUT, EQUAL, about, equal, error_gap, higher, lower
from adaptsim.paper.statements.claim import Finding, claim, largest, listed
from adaptsim.paper.statements.evidence import SETPOINTS, STIMULI, WALLS, Evidence
from adaptsim.paper.verdicts import Check, Measured

_SATURATING = 1e15  # a stimulus so strong that it switches the receptor off at every m that is tested
_WIDE_SETPOINTS = [0.2, 0.5, 0.7]
_AT_THE_WALL = STIMULI[STIMULI > 2000]  # from s = 2200 on; in the bulk there is hardly an error to compare


def _spread(errors: np.ndarray) -> Measured:
    """The gap between the largest and the smallest error, along the last axis."""
    return error_gap(Measured(errors.max(axis=-1)), Measured(errors.min(axis=-1)))


# The Fermi-Dirac function is the smooth step 1 / (c1 + e^(c2 (m0 - c3))), whose steepness is c2.
# The paper also writes c2 as a fitted number times 1e4 / s. It does not say that this number is the same for
# every s, so that is a choice of units, and no claim that c2 goes as 1/s.
@claim(
    "The error against m0 can be fitted by a Fermi-Dirac function.",
    f"a fit for each s gives every error within {ABOUT:g}, for m0 from 3 to 6.5",
)
def fermi_dirac(evidence: Evidence) -> Finding:
    misses = []
    steepness = []
    checks: list[Check] = []
    for s in (1e4, 2e4, 5e4):
        table = evidence.solved(SOFT, s=[s], m0=np.linspace(3, 6.5, num=15))
        fit = fermi_dirac_fit(SOFT, table)
        gap = error_gap(Measured(fit(table["m0"])), Measured(table["error"]))
        misses.append(largest(gap.value))
        steepness.append(fit.parameters["c2"].value)
        checks += about(gap)
    found = (
        f"off by at most {listed(misses)}, with c2 = {listed(steepness, '.2f')}, at s = 1e4, 2e4, 5e4. Where "
        "the paper writes c2 as a fitted number over s, that number must be fitted anew for each s"
    )
    return Finding(found, checks)


@claim("A higher setpoint has a larger error.", "the error rises with a0, at each s from 2200 to 1e6")
def setpoint(evidence: Evidence) -> Finding:
    errors = evidence.grid("error", SOFT, s=_AT_THE_WALL, a0=SETPOINTS)
    rise = error_gap(Measured(errors[:, 1:]), Measured(errors[:, :-1]))  # from each a0 to the next
    found = f"{listed(errors[0])} at s = 2200, and {listed(errors[-1])} at 1e6 (a0 = 0.35, 0.5, 0.65)"
    return Finding(found, higher(rise))


@claim(
    "The largest error is below 1 and does not depend on m0.",
    f"at s = 1e15 and a0 = 0.2, 0.5, 0.7: below 1; equal within {EQUAL:g} for m0 = 2, 4, 6",
)
def largest_error_and_range(evidence: Evidence) -> Finding:
    errors = evidence.grid("error", Model(s=_SATURATING), a0=_WIDE_SETPOINTS, m0=[2, 4, 6])
    change = _spread(errors)
    from_one = error_gap(Measured(errors), Measured(1.0))
    found = f"at most {errors.max():.3f}; m0 changes it by at most {largest(change.value):.4f}"
    return Finding(found, lower(from_one) + equal(change))


@claim("The largest error does not depend on the setpoint.", f"equal within {EQUAL:g}, for each kind of wall")
def largest_error_and_setpoint(evidence: Evidence) -> Finding:
    saturated = [model.replace(s=_SATURATING) for model in WALLS]
    # The axes are (kind of wall, a0).
    errors = np.array([evidence.grid("error", model, a0=_WIDE_SETPOINTS) for model in saturated])
    reflecting, soft = errors
    found = (
        f"{listed(reflecting)} (reflecting) and {listed(soft)} (soft) at a0 = 0.2, 0.5, 0.7; what "
        "stays the same is <a> itself"
    )
    return Finding(found, equal(_spread(errors)))
