"""The search finds the lowest minimum. `tests/benchmarks/fits.py search` tries hundreds more recordings."""

import numpy as np
import pytest
from fitting.synthetic import Cell, activity_of, repeated_steps
from support import DATA, pull

import adaptsim as ad
from adaptsim.fitting.cell.noiseless import Steps, response, responses

FAST_STEPS = DATA / "recordings" / "fast_steps.csv"


@pytest.mark.parametrize("held", [{}, {"hill": 11.1}, {"omega_m": 0.064}, {"omega_a": 200}])
@pytest.mark.thorough_after(cases=2)
def test_steps_much_faster_than_adaptation_do_not_end_in_the_false_minimum(held):
    """That one has no recovery, and a sum of squares of 6.80."""
    fit = ad.fit(FAST_STEPS, **held)
    assert fit.residuals @ fit.residuals == pytest.approx(5.73, abs=0.01)
    assert (fit.hill.value, fit.a0.value, fit.omega_m.value) == pytest.approx((11.1, 0.2, 0.064), rel=0.02)


def test_a_lag_longer_than_the_steps_does_not_mislead_the_search():
    time = np.arange(120.0)
    s = 100 * np.exp(repeated_steps(time, 2, (0, 1, 0, -1)))
    cell = Cell(hill=0.8, a0=0.4, tau=8, lag=2)
    fit = ad.fit(time=time, stimulus=s, activity=activity_of(cell, time, s), omega_a=0.5)
    assert (fit.hill.value, fit.omega_m.value) == pytest.approx((cell.hill, cell.omega_m), rel=0.02)


def test_a_brief_response_is_found_in_a_long_recording():
    time = np.arange(20_000.0)
    s = np.where(time > 15_000, 130, 100)
    cell = Cell(hill=6, a0=0.3, tau=8)
    activity = 0.3 + 0.01 * np.random.default_rng(0).standard_normal(len(time))
    around_step = slice(15_000, 15_200)
    activity[around_step] += activity_of(cell, time[around_step], s[around_step]) - 0.3
    fit = ad.fit(time=time, stimulus=s, activity=activity)
    assert pull(fit.hill, 6) < 3 and pull(fit.adaptation_time, 8) < 3


def test_many_cells_at_once_respond_as_each_does_alone():
    rng = np.random.default_rng(0)
    steps = Steps(np.sort(rng.uniform(1, 50, 40)), rng.normal(0, 0.5, 40))
    time = np.arange(0, 60, 3.0)  # so that some steps have no sample
    cells = [(0.1, 0.5, 1e-5), (6, 0.3, 0.03), (50, 0.002, 100), (50, 0.998, 0.01)]
    alone = [response(steps, time, *cell) for cell in cells]
    assert pytest.approx(np.array(alone), abs=1e-8) == responses(steps, time, *np.transpose(cells)).T
