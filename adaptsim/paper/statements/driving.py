"""Claims on the driving beta: how hard fuel pushes the receptor, from 0 (equilibrium) to 1 (fully).

The words are these:
    a: the activity, which should return to its setpoint a0 whatever the stimulus s. <a> is its mean.
    m: the methylation, which brings that about. It has walls at 0 and m0; in the *bulk* it is far from both.
    error: the size of <a> / a0 - 1.
    cost: the dissipation, which is the heat given off per time.
    fixed point: the adapted state, in which neither a nor m feels a force. It is stable above beta_c.
    detailed balance: every move is as frequent as its reverse. Its residual is 0 only in equilibrium.
    C: the temperature of m, T_m, over that of a.

@claim gives the paper's statement and our criterion, and the function below it is the test. `negligible`,
`higher` and `fails` turn `Measured` numbers into a list of checks (see paper/standard.py); + joins such
lists.
"""

import numpy as np

from adaptsim.exact.formulas import closed_forms, linear
from adaptsim.exact.steady.fokker_planck import solve
from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import variations
from adaptsim.paper.standard import ABOUT, NEGLIGIBLE, fails, higher, negligible, relative_gap
from adaptsim.paper.statements.claim import Finding, claim, largest, span
from adaptsim.paper.statements.evidence import BULK, SETPOINTS, Evidence
from adaptsim.paper.verdicts import Check, Measured
from adaptsim.results.table import Table

# A beta just above 0. At 0 itself the solver reports no heat by construction, which would test nothing.
_BESIDE_EQUILIBRIUM = 1e-3


def _distance_from_setpoint(table: Table) -> np.ndarray:
    """The root mean square of a - a0, for each row.

    The mean alone could mislead: if a is near 0 for half of the time and near 1 otherwise, <a> is 0.5.
    """
    return np.sqrt(table["var_a"] + (table["mean_a"] - table["a0"]) ** 2)


@claim(
    "Equilibrium (beta = 0) costs nothing and cannot adapt.",
    f"at s = 3, 20, 100 and a0 = 0.35, 0.5, 0.65: a detailed-balance residual below {NEGLIGIBLE:g}; "
    f"at beta = {_BESIDE_EQUILIBRIUM:g}, below {NEGLIGIBLE:g} of the cost at beta = 1, "
    f"and a over {ABOUT:.0%} farther from a0",
)
def equilibrium(evidence: Evidence) -> Finding:
    stimuli = [3, 20, 100]
    m = np.linspace(0, Model().m0, num=41)
    undriven = variations(Model(beta=0), s=stimuli, a0=SETPOINTS)
    residual = largest(np.array([closed_forms.detailed_balance_residual(model, m) for model in undriven]))

    weak = evidence.solved(Model(beta=_BESIDE_EQUILIBRIUM), s=stimuli, a0=SETPOINTS)
    driven = evidence.solved(Model(beta=1), s=stimuli, a0=SETPOINTS)
    cost = largest(weak["dissipation"] / driven["dissipation"])
    far = _distance_from_setpoint(weak)
    near = _distance_from_setpoint(driven)
    farther = relative_gap(Measured(far), Measured(near))

    found = (
        f"residual {residual:.0e}; cost ratio {cost:.0e}; "
        f"rms distance {span(far, '.2f')} against {near.max():.2f} at most"
    )
    costs_nothing = negligible(Measured(residual)) + negligible(Measured(cost))
    return Finding(found, costs_nothing + higher(farther) + fails(farther))


@claim(
    "The fixed point is stable only above a beta_c between 0 and 1.",
    "at 40 values of beta, the slow rate is negative just for those above beta_c, and some are on each side",
)
def stability(evidence: Evidence) -> Finding:
    count = 40
    drivings = (np.arange(count) + 0.5) / count  # the middles of equal parts of 0 to 1
    borders = []
    checks: list[Check] = []
    for model in variations(Model(), a0=[0.2, 0.5, 0.7], T_m=[0.005, 0.01, 0.03]):
        border = closed_forms.beta_c(model)
        # A small disturbance grows as e^(rate t), where the two rates are the eigenvalues of the linearised
        # forces. So the fixed point is stable if even the larger rate is negative.
        slow_rates = [linear.eigenvalues(each).real.max() for each in variations(model, beta=drivings)]
        stable = np.array(slow_rates) < 0
        on_both_sides = any(stable) and not all(stable)
        as_claimed = all(stable == (drivings > border))
        borders.append(border)
        checks.append(on_both_sides and as_claimed)
    found = (
        f"beta_c = {closed_forms.beta_c(Model()):.4f} at the defaults; "
        f"{span(borders)} for a0 from 0.2 to 0.7 and C from 0.5 to 3"
    )
    return Finding(found, checks)


def _missed_by_wall_terms(model: Model) -> float:
    """The part of <a> / a0 - 1 that the pushes of the two walls do not account for.

    docs/model.md splits that quantity into epsilon_1 - epsilon_2 + epsilon_3. The first two are the mean
    pushes of the walls on m, and the third should vanish at beta = 1.
    """
    solution = solve(model, resolution=0.5)
    assert solution.epsilon_1 and solution.epsilon_2  # the terms of the lower and the upper wall
    from_walls = solution.epsilon_1.value - solution.epsilon_2.value
    return solution.mean_a.value / model.a0 - 1 - from_walls


@claim(
    "With full driving, the walls are the only source of error.",
    f"at a0 = 0.35, 0.5, 0.65: an error below {NEGLIGIBLE:g} at s = 30, 100; "
    f"the wall terms give the error to {NEGLIGIBLE:g} at s = 0.3, 6000",
)
def walls_alone(evidence: Evidence) -> Finding:
    bulk = evidence.solved(Model(), s=BULK, a0=SETPOINTS)
    inside = bulk["mean_a"] / bulk["a0"] - 1
    at_the_walls = variations(Model(), s=[0.3, 6000], a0=SETPOINTS)
    missed = np.array([_missed_by_wall_terms(model) for model in at_the_walls])
    found = (
        f"at most {largest(inside):.0e} in the bulk; "
        f"at either wall, the wall terms miss at most {largest(missed):.0e}"
    )
    return Finding(found, negligible(Measured(inside)) + negligible(Measured(missed)))
