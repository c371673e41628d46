import numpy as np
import pytest

import adaptsim as ad
from adaptsim.results.estimate import adaptation_error, mean_of, per_unit


def test_a_standard_error_is_unbiased_even_for_three_samples():
    means = [mean_of(samples) for samples in np.random.default_rng(0).normal(size=(4000, 3))]
    assert np.mean([each.uncertainty**2 for each in means]) == pytest.approx(1 / 3, rel=0.06)


@pytest.mark.parametrize("derive", [lambda x: adaptation_error(x, 0.2), lambda x: per_unit(x, 5)])
def test_a_derived_quantity_moves_by_its_uncertainty_when_its_source_does(derive):
    here, there = derive(ad.Estimate(0.1, 0.01)), derive(ad.Estimate(0.11, 0.01))
    assert here.uncertainty == pytest.approx(abs(there.value - here.value))


@pytest.mark.parametrize(
    ("value", "uncertainty", "text"),
    [
        (0.501234, 0.00126, "0.5012 +/- 0.0013"),
        (-0.00001, 0.02, "0.000 +/- 0.020"),
        (123456.7, 789, "123457 +/- 789"),
        (1234567, 7890, "(1.2346 +/- 0.0079)e6"),
        (1.234e-4, 2e-6, "0.0001234 +/- 0.0000020"),
        (1.234e-5, 2e-7, "(1.234 +/- 0.020)e-5"),
        (0.5, 1e-14, "0.50000000 +/- 0.00000001"),
        (0.1234567, 0, "0.123457 +/- 0"),
        (0.5, np.nan, "0.5 +/- nan"),
        (0.5, -1, "0.5 +/- -1"),  # as someone may have typed it into a table
    ],
)
def test_an_estimate_prints_with_two_digits_of_its_uncertainty(value, uncertainty, text):
    assert str(ad.Estimate(value, uncertainty)) == text
