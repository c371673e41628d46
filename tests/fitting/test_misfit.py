"""The verdict on the model. `tests/benchmarks/fits.py alarms` and `power` measure it over a wider range."""

import numpy as np
import pytest
from fitting.synthetic import MISFITS, Cell, activity_of, noise, repeated_steps

import adaptsim as ad
from adaptsim.fitting.repeats import repeats_of
from adaptsim.fitting.uncertainty import chance_of_ratio, leftover

TIME = np.arange(260.0)
CELL = Cell(hill=6, a0=0.3, tau=8)
REPEATED = 100 * 1.4 ** repeated_steps(TIME, 20)
UNREPEATED = np.repeat([100, 140, 90, 125, 80], 52)
SYSTEMATIC = "The model misses something systematic"


def fitted(cell=CELL, s=REPEATED, added=0, size=0.01):
    scatter = size * noise(np.random.default_rng(0), TIME, 0.35)
    return ad.fit(time=TIME, stimulus=s, activity=activity_of(cell, TIME, s) + added + scatter)


@pytest.mark.parametrize("misfit", MISFITS)
@pytest.mark.parametrize(
    ("s", "how"), [(REPEATED, "recurs over 6 repeats"), (UNREPEATED, "follows the stim")]
)
def test_the_ways_in_which_real_cells_differ_are_noticed(misfit, s, how):
    warnings = fitted(MISFITS[misfit](CELL), s).warnings
    assert any(SYSTEMATIC in warning and how in warning for warning in warnings)


def test_any_pattern_is_noticed_if_it_repeats_with_the_steps():
    bump = 0.04 * np.isin(TIME % 40, range(26, 35))
    assert SYSTEMATIC in fitted(added=bump).warnings[0]


def test_the_models_own_data_pass_and_are_told_so():
    fit = fitted()
    assert not fit.warnings and "Averaged over 6 repeats, the residuals are within the noise." in fit.notes


def test_a_misfit_that_is_clear_but_faint_gets_only_a_note():
    fit = fitted(Cell(hill=6, a0=0.3, tau=8, faster_down=1.05), size=1e-4)
    assert not fit.warnings and "So faint a misfit" in fit.notes[-1]


@pytest.mark.parametrize("correlation", [0, 0.95])
def test_noise_alone_gives_chances_that_are_spread_evenly(correlation):
    rng = np.random.default_rng(0)
    time = TIME[:120]
    shapes = np.column_stack([time % 40 // 10 == quarter for quarter in range(3)]).astype(float)
    noises = [noise(rng, time, correlation) for _ in range(80)]
    chances = np.array([leftover(shapes, np.ones((120, 1)), each - each.mean()).chance for each in noises])
    assert np.sum(chances < 0.05) <= 9 and 27 <= np.sum(chances < 0.5) <= 53  # 4 and 40 are expected


@pytest.mark.parametrize(
    ("ratio", "upper", "lower", "tabulated"), [(3.70, 6, 20, 0.0123), (2.03, 20, 120, 0.0102)]
)
def test_the_chance_of_a_ratio_is_that_of_the_f_distribution(ratio, upper, lower, tabulated):
    assert chance_of_ratio(ratio, upper, lower) == pytest.approx(tabulated, rel=0.05)


def test_a_fit_that_explains_almost_nothing_says_so_beside_its_numbers():
    time = np.arange(8000.0)
    s = 100 * 1.04 ** repeated_steps(time, 100)
    activity = activity_of(CELL, time, s) + 0.07 * np.random.default_rng(0).standard_normal(len(time))
    fit = ad.fit(time=time, stimulus=s, activity=activity)
    assert fit.hill and fit.explained < 0.04
    assert any(f"explains only {fit.explained:.1%} of the variance" in warning for warning in fit.warnings)


def test_the_means_over_the_repeats_are_drawn_also_from_a_saved_fit(tmp_path):
    fit = fitted()
    ad.save(fit, tmp_path / "fit.json")
    for result in (fit, ad.load(tmp_path / "fit.json")):
        *_, both, left = result.charts()
        assert both.title == "Mean of 6 repeats: s = 100 to 140, 140 to 100"
        drawn = [*both.series, left.series[-1]]
        for series, values in zip(drawn, (fit.activity, fit.fitted, fit.residuals), strict=True):
            assert series.x == pytest.approx(np.arange(40))
            assert series.y == pytest.approx(values[20:].reshape(6, 40).mean(axis=0))
        assert drawn[-1].y_error == pytest.approx(
            fit.residuals[20:].reshape(6, 40).std(axis=0, ddof=1) / 6**0.5
        )
        assert both.title in result._repr_html_()
    assert len(fitted(s=UNREPEATED).charts()) == 3


def test_repeats_are_found_in_a_measured_stimulus_and_not_in_a_ramp_or_in_noise():
    jitter = np.exp(0.005 * np.random.default_rng(0).standard_normal(len(TIME)))
    assert repeats_of(TIME, REPEATED * jitter).counts.tolist() == [6, 6]
    assert repeats_of(TIME, 100 + TIME) is None and repeats_of(TIME, 100 + 0 * TIME) is None
    assert repeats_of(TIME, np.exp(np.random.default_rng(0).random(len(TIME)))) is None


@pytest.mark.parametrize(
    ("misfit", "name"), [("two rates", "unlike falls"), ("a second slow time", "second adaptation time")]
)
def test_the_difference_that_stands_out_is_named(misfit, name):
    assert name in " ".join(fitted(MISFITS[misfit](CELL), UNREPEATED).warnings)


def test_no_difference_is_named_for_a_pattern_that_is_none_of_them():
    bump = 0.04 * np.isin(TIME % 40, range(26, 35))
    assert "looks most like" not in fitted(added=bump).warnings[0]


def test_data_that_the_model_cannot_reach_cast_doubt_on_the_zero():
    assert "zero or the scale" in " ".join(fitted(added=-0.15).warnings)
    noisy = fitted(size=0.1)
    assert noisy.activity.min() < 0 and "zero or the scale" not in " ".join(noisy.warnings + noisy.notes)


def test_a_flat_fit_is_not_called_worse_than_a_constant():
    assert "the fit is a constant" in str(fitted(s=np.full(len(TIME), 100.0)))


def test_a_batch_is_drawn_in_one_unit_of_time():
    columns = {}
    for number, (unit, time) in enumerate([("s", TIME), ("min", TIME / 60)], start=1):
        columns[f"time {number} ({unit})"] = time
        columns[f"stimulus {number}"] = REPEATED
        columns[f"activity {number}"] = activity_of(CELL, TIME, REPEATED)
    chart = ad.fit(columns).charts()[-1]
    assert chart.title == "adaptation time (s)"
    assert [series.y[0] for series in chart.series] == pytest.approx([CELL.tau] * 2, rel=0.02)
