"""Claims on the dissipation W of one receptor, which is the heat it gives off per time: its running cost.

The words are these:
    s: the stimulus. a0: the setpoint, to which the receptor's activity should return.
    m: the methylation, which adapts to s. It has walls at 0 and at m0. In the *bulk* it is far from both.
    SOFT: the default model, but with walls that push back gradually and do not reflect.
    W^a, W^e: the paper's formulas for W. The first ignores the walls, and the second includes them.

@claim gives the paper's statement and our criterion, and the function below it is the test. `evidence.grid`
gives exact values, with an axis for each parameter named. `about`, `equal`, `lower` and `fails` turn a gap
between `Measured` numbers into a list of checks (see paper/standard.py), and + joins such lists.
"""

import numpy as np

from adaptsim.exact.formulas import closed_forms, linear
from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import variations
from adaptsim.paper.formulas import approximate_dissipations, empirical_fit
from adaptsim.paper.scans import SOFT
from adaptsim.paper.standard import ABOUT, EQUAL, about, equal, fails, lower, relative_gap
from adaptsim.paper.statements.claim import Finding, claim, largest, listed, span
from adaptsim.paper.statements.evidence import BULK, SETPOINTS, STIMULI, Evidence
from adaptsim.paper.verdicts import Check, Measured
from adaptsim.results.table import Table


@claim(
    "In the bulk the dissipation is about W^a, whatever m0 is.",
    f"at s = 30, 100 and a0 = 0.35, 0.5, 0.65: within {ABOUT:.0%} of W^a; equal within {EQUAL:.0%} for "
    "m0 = 4, 8",
)
def bulk_dissipation(evidence: Evidence) -> Finding:
    # `costs` has the axes (m0, s, a0). `formula` has only the last, since in the bulk W^a ignores m0 and s.
    costs = evidence.grid("dissipation", Model(), m0=[4, 8], s=BULK, a0=SETPOINTS)
    formula = np.array([closed_forms.approximate_dissipation(Model(a0=a0)) for a0 in SETPOINTS])
    from_formula = relative_gap(Measured(costs), Measured(formula))
    narrow, wide = costs  # at the two values of m0
    change = relative_gap(Measured(wide), Measured(narrow))
    found = f"W / W^a is {span(costs / formula)}; m0 changes W by at most {largest(change.value):.2%}"
    return Finding(found, about(from_formula) + equal(change))


@claim(
    "The dissipation falls symmetrically as a0 leaves 0.5.",
    f"at s = 30, 100 and a0 from 0.2 to 0.8: falls on both sides; equal there within {EQUAL:.0%}",
)
def symmetry(evidence: Evidence) -> Finding:
    below = evidence.grid("dissipation", SOFT, s=BULK, a0=[0.5, 0.4, 0.3, 0.2])
    above = evidence.grid("dissipation", SOFT, s=BULK, a0=[0.5, 0.6, 0.7, 0.8])
    sides = np.vstack([below, above])  # each row runs outwards from a0 = 0.5
    outwards = relative_gap(Measured(sides[:, 1:]), Measured(sides[:, :-1]))  # from each a0 to the next
    lopsided = relative_gap(Measured(above), Measured(below))
    lowest, highest = evidence.grid("dissipation", SOFT, a0=[0.1, 0.9], s=BULK)
    at_the_ends = largest(highest / lowest - 1)
    found = (
        f"the sides differ by at most {largest(lopsided.value):.1%}; by {at_the_ends:.0%} "
        "at a0 = 0.1 and 0.9, where m meets one of its own walls"
    )
    return Finding(found, lower(outwards) + equal(lopsided))


@claim(
    "W^a is an upper bound, and fails at strong stimuli.",
    f"at a0 = 0.35, 0.5, 0.65: W below W^a at each s from 100 to 1e6; by over {ABOUT:.0%} from s = 1e5",
)
def upper_bound(evidence: Evidence) -> Finding:
    table = evidence.solved(SOFT, a0=SETPOINTS, s=STIMULI)
    costs = table["dissipation"]
    formula = approximate_dissipations(SOFT, table)
    is_strong = table["s"].round() >= 1e5
    everywhere = relative_gap(Measured(costs), Measured(formula))
    when_strong = relative_gap(Measured(costs[is_strong]), Measured(formula[is_strong]))
    ratios = costs / formula
    found = f"W / W^a is at most {ratios.max():.3f}, and {span(ratios[is_strong], '.2f')} from s = 1e5"
    return Finding(found, lower(everywhere) + fails(when_strong))


def _empirical_gaps(model: Model, table: Table) -> tuple[Measured, Measured]:
    """How far the paper's empirical curve is from each W, once fitted to W and once to ln W."""
    exact = Measured(table["dissipation"])
    plain_fit = empirical_fit(model, table)
    logarithmic_fit = empirical_fit(model, table, scale=np.log)
    plain = Measured(plain_fit(table["s"]))
    of_logarithm = Measured(np.exp(logarithmic_fit(table["s"])))
    return relative_gap(plain, exact), relative_gap(of_logarithm, exact)


@claim(
    "The empirical formula describes the dissipation against s.",
    f"at a0 = 0.35, 0.5, 0.65: the closer of two fits is within {ABOUT:.0%} at each s from 100 to 1e6",
)
def empirical(evidence: Evidence) -> Finding:
    plain_misses = []
    logarithmic_misses = []
    checks: list[Check] = []
    for model in variations(SOFT, a0=SETPOINTS):
        plain, of_logarithm = _empirical_gaps(model, evidence.solved(model, s=STIMULI))
        plain_misses.append(largest(plain.value))
        logarithmic_misses.append(largest(of_logarithm.value))
        closer = min(plain, of_logarithm, key=lambda gap: largest(gap.value))
        checks += about(closer)
    found = (
        f"off by up to {listed(plain_misses, '.0%')}; by {listed(logarithmic_misses, '.0%')} if fitted to "
        f"ln W, which favours the tail. {checks.count(True)} of {len(checks)} points are close enough"
    )
    return Finding(found, checks)


@claim("W^e agrees with the dissipation at weak and at very strong stimuli.", f"within {ABOUT:.0%} at each s")
def expansion(evidence: Evidence) -> Finding:
    stimuli = [100, 1000, 1e6, 1e15]
    formula = np.array([linear.expanded_dissipation(model) for model in variations(SOFT, s=stimuli)])
    costs = evidence.grid("dissipation", SOFT, s=stimuli)
    found = f"W^e / W = {listed(formula / costs, '.2f')} at s = 100, 1000, 1e6, 1e15"
    return Finding(found, about(relative_gap(Measured(formula), Measured(costs))))
