import numpy as np
import pytest

import adaptsim as ad
from adaptsim.paper.fits import fit_curve, fit_line


def test_fits_find_their_parameters_and_their_uncertainty():
    x = np.linspace(3, 6, 200)
    noise = np.random.default_rng(0).normal(0, 0.01, 200)
    fit = fit_curve(
        ad.theory.fermi_dirac_error, x, 1 / (1.2 + np.exp(4 * (x - 4.4))) + noise, {"c1": 1, "c2": 1, "c3": 5}
    )
    for found, true in zip(fit.parameters.values(), (1.2, 4, 4.4), strict=True):
        assert abs(found.value - true) < 4 * found.uncertainty < 0.2
    assert fit_line(x, 2 * x + noise).parameters["slope"].uncertainty == pytest.approx(
        0.01 / x.std() / 200**0.5, rel=0.15
    )
    assert fit.r_squared > 0.99 > fit_line(x, fit(x)).r_squared
