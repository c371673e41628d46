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
