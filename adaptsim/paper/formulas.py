"""The paper's formulas, laid over a table of results. Figures draw them, and claims test them.

The formulas themselves are in exact/formulas/closed_forms.py. They use these words:
    s: the stimulus, or level of attractant.
    a0: the setpoint, to which the receptor's activity a should return.
    error: how far the mean of a stays from a0, as a share of a0.
    m0: the upper limit, or wall, of the methylation m, which is the receptor's memory.
    m*: the m at which a is back at a0. It grows with s. <m> is the mean that m really has.
    W, the dissipation: the heat given off per time. W^a is the paper's formula for it, which ignores walls.
"""

from collections.abc import Callable

import numpy as np

from adaptsim.exact.formulas import closed_forms
from adaptsim.model.parameters import Model
from adaptsim.paper.fits import CurveFit, fit_curve
from adaptsim.results.table import Table


def approximate_dissipations(model: Model, table: Table) -> np.ndarray:
    """W^a at the s and a0 of each row, with <m> in place of m*."""
    costs = []
    for s, a0, mean_m in zip(table["s"], table["a0"], table["mean_m"], strict=True):
        costs.append(closed_forms.approximate_dissipation(model.replace(s=s, a0=a0), mean_m))
    return np.array(costs)


def fermi_dirac_fit(model: Model, table: Table) -> CurveFit:
    """The smooth step error = 1 / (c1 + e^(c2 (m0 - c3))), fitted to rows that differ only in m0."""
    m_star = closed_forms.m_star(model.replace(s=table[0]["s"]))
    guess = {
        "c1": 1.2,  # the error saturates at 1 / c1, a little above 0.8
        "c2": 4,  # about what every fit finds
        "c3": m_star - 0.5,  # the error is halfway there when m stops this far short of m*
    }
    return fit_curve(closed_forms.fermi_dirac_error, table["m0"], table["error"], guess)


def empirical_fit(
    model: Model, table: Table, scale: Callable[[np.ndarray], np.ndarray] = np.asarray
) -> CurveFit:
    """The dissipation W against s: a plateau up to an onset, and then a decay at the rate lambda to a floor.

    The plateau K_0 and the floor epsilon_0 are set as the paper defines them. Its s0, which is the onset, and
    lambda are fitted to scale(W): to W itself, unless the scale is something like np.log.
    """
    plateau = float(closed_forms.approximate_dissipation(model))
    floor = table["dissipation"].min()

    def formula(s: np.ndarray, onset: float, decay: float) -> np.ndarray:
        return scale(closed_forms.empirical_dissipation(s, onset, plateau, floor, decay))

    # The threshold is the s at which m* reaches m0. It sets the size of both guesses. Noise makes W fall
    # before the threshold, so the onset is guessed to lie below it.
    threshold = closed_forms.threshold_stimulus(model)
    guess = {"onset": threshold / 2, "lambda": 0.5 / threshold}
    return fit_curve(formula, table["s"], scale(table["dissipation"]), guess)
