"""Where m has a long tail or a second state, every estimate must still lie within its uncertainty."""

import re
from dataclasses import replace
from unittest import mock

import numpy as np
import pytest
from support import pull

import adaptsim as ad
from adaptsim.experiments.course.reading import course_from
from adaptsim.experiments.course.strays import Strays
from adaptsim.experiments.steady import trust
from adaptsim.experiments.steady.verdict import result_of
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.pictures.readout import status
from adaptsim.results.quantities import QUANTITIES
from adaptsim.walkers.forecast import blind_spots
from adaptsim.walkers.forecast.relaxation import relaxation_time

# With these seeds the sample is unlucky: its own scatter is 6 to 20 times too small.
UNLUCKY = [
    (ad.Model(s=3, a0=0.7, beta=0.29, T=0.039, hill=4), {"walkers": 256, "duration": 2, "seed": 18}),
    (ad.Model(s=230, a0=0.84, beta=0.36, T=0.015, hill=4), {"walkers": 544, "precision": 0.02, "seed": 7}),
    (
        ad.Model(m0=3.3, s=4860, a0=0.26, beta=0.17, omega_m=3.8, T=0.0131),
        {"walkers": 512, "duration": 3, "seed": 16},
    ),
    (ad.Model(s=80, a0=0.18, beta=0.5, T=0.0054, hill=4), {"walkers": 7424, "seed": 1}),
    (ad.Model(s=1300, a0=0.16, beta=0.6, T=0.02), {"walkers": 256, "duration": 2, "seed": 37}),
    (ad.Model(hill=6, T=0.03, a0=0.3), {"walkers": 64, "duration": 1, "seed": 67}),
]
LONG_TAIL = UNLUCKY[1][0]  # a thousandth of its walkers make up an eighth of the variance of m


def worst_pull(run, exact):
    return max(pull(getattr(run, name), getattr(exact, name)) for name in QUANTITIES)


def believe_the_sample(model, sampling, plain, controlled):
    return {name: trust.Average(each.value, each.uncertainty) for name, each in (plain | controlled).items()}


def judged_and_believed(model, **settings):
    """A run, and what its walkers would say on their own word."""
    with mock.patch("adaptsim.experiments.steady.simulate.result_of", wraps=result_of) as spy:
        run = ad.simulate(model, **settings)
    (measurement,) = spy.call_args.args
    for averages in measurement.averages:
        averages._averages = {}  # it remembers its judgement
    with mock.patch("adaptsim.experiments.steady.time_averages.judged", believe_the_sample):
        if "duration" in settings:
            return run, result_of(measurement)
        return run, ad.simulate(model, **settings)  # on their own word, they may also stop sooner


def with_and_without_strays(model, stimulus, **settings):
    """The curve of <m>, and that of the very same walkers with no allowance for rare ones."""
    with mock.patch("adaptsim.experiments.course.time_course.course_from", wraps=course_from) as spy:
        course = ad.time_course(model, stimulus, **settings)
    seen, *others = spy.call_args.args
    return course.mean_m, course_from(replace(seen, strays=Strays()), *others).mean_m


@pytest.mark.parametrize(("model", "settings"), UNLUCKY)
def test_an_unlucky_sample_is_right_but_would_not_be_on_its_own_word(model, settings):
    exact = ad.solve(model)
    run, believed = judged_and_believed(model, **settings)
    assert not run.warnings and worst_pull(run, exact) < 4
    assert worst_pull(believed, exact) > 5


@pytest.mark.thorough
def test_over_many_seeds_the_uncertainties_are_neither_too_small_nor_padded():
    model = UNLUCKY[4][0]
    exact = ad.solve(model)
    runs = [ad.simulate(model, walkers=128, duration=1, seed=seed) for seed in range(24)]
    pulls = np.array(
        [[pull(getattr(run, name), getattr(exact, name)) for name in QUANTITIES] for run in runs]
    )
    assert pulls.max() < 4 and 0.65 < np.sqrt(np.mean(pulls**2)) < 1.2


def test_a_wrong_forecast_changes_uncertainties_but_the_value_is_the_walkers_own(monkeypatch):
    settings = {"walkers": 64, "duration": 1, "seed": 1}
    run = ad.simulate(LONG_TAIL, **settings)
    monkeypatch.setattr(
        trust, "blind_spots", lambda model, sampling: blind_spots.blind_spots(ad.Model(), sampling)
    )
    misled = ad.simulate(LONG_TAIL, **settings)
    assert misled.var_m.value == run.var_m.value and misled.var_m.uncertainty != run.var_m.uncertainty


def test_a_wide_uncertainty_is_explained_and_its_remedy_works(cli):
    words = "run --s 230 --a0 0.84 --beta 0.36 --T 0.015 --hill 4 --walkers 544 --duration 1.3 --seed 7"
    code, out, err = cli(words + " --out run.json")
    assert code == 0 and "long tail or a second state" in " ".join(out.split()) and "warning" not in err
    saved = ad.load("run.json")
    assert "variance of m" in saved["notes"][0] and "long tail" in cli("show run.json")[1]
    named = int(re.search(r"About (\d+) walkers", saved["notes"][0])[1])
    larger = [ad.simulate(LONG_TAIL, walkers=named, duration=1.3, seed=seed) for seed in range(3)]
    narrowing = np.median([run.var_m.uncertainty for run in larger]) / saved["var_m"]["uncertainty"]
    assert 0.2 < narrowing < 0.7


@pytest.mark.parametrize(
    ("model", "settings"),
    [
        (ad.Model(s=60, a0=0.4, beta=0.8, T=0.015), {"walkers": 256, "duration": 2}),
        (ad.Model(), {}),
        (ad.Model(s=2000, walls="soft"), {}),
        (ad.Model(s=100, a0=0.9, walls="soft"), {}),
        (ad.Model(s=3000, coupling="activity", k=2000), {}),
        (ad.Model(s=100, coupling="methylation", k=2000), {}),
    ],
)
@pytest.mark.thorough_after(cases=3)
def test_ordinary_models_get_no_warning_no_note_and_no_wider_bars(model, settings):
    run, believed = judged_and_believed(model, seed=1, **settings)
    assert not run.warnings and not run.notes
    assert run.dissipation.uncertainty < 1.2 * believed.dissipation.uncertainty


def test_units_without_links_are_allowed_for_as_so_many_more_walkers():
    exact = ad.solve(LONG_TAIL)
    runs = [ad.simulate(LONG_TAIL.replace(units=4), walkers=64, duration=1, seed=seed) for seed in range(6)]
    assert max(pull(run.var_m, exact.var_m) for run in runs) < 4
    assert min(run.var_m.value for run in runs) < 0.9 * exact.var_m.value  # some have missed the tail


def test_a_sweep_carries_the_same_uncertainties():
    table = ad.sweep(LONG_TAIL, s=[230, 231], method="simulate", walkers=64, duration=1, seed=1, jobs=1)
    alone = ad.simulate(LONG_TAIL, walkers=64, duration=1, seed=int(table[0]["seed"]))
    assert table[0]["var_m_uncertainty"] == alone.var_m.uncertainty > 0.1 * alone.var_m.value


@pytest.mark.thorough
def test_a_course_allows_for_the_few_walkers_that_a_pulse_may_throw_over_a_barrier():
    model, pulse = ad.Model(s=20, a0=0.3, beta=0.05, T=0.003, m0=2), ad.Stimulus("pulse", 5.2, 2, 0)
    settings = {"duration": 4, "samples": 10}
    exact = ad.time_course(model, pulse, method="solve", **settings).mean_m.value[-1]
    pairs = [with_and_without_strays(model, pulse, walkers=64, seed=seed, **settings) for seed in range(5)]
    pulls = [[abs(curve.value[-1] - exact) / curve.uncertainty[-1] for curve in pair] for pair in pairs]
    worst_with, worst_without = np.max(pulls, axis=0)
    assert worst_with < 4 < worst_without


def test_a_course_far_from_its_barrier_is_not_padded_for_it():
    model, pulse = ad.Model(s=30, a0=0.8, beta=0.3, T=0.001, hill=2, m0=3), ad.Stimulus("pulse", 2.3, 0.5, 0)
    allowed, plain = with_and_without_strays(model, pulse, walkers=256, duration=1, seed=1)
    assert (allowed.uncertainty < 1.3 * plain.uncertainty).all()


def test_the_lab_does_not_call_trapped_walkers_settled_and_a_reset_frees_them():
    """The earlier stimulus has left them at the upper wall, which the steady state all but never visits."""
    model = ad.Model(s=712, a0=0.72, m0=4.3, beta=0.11, T=0.0035, hill=1.56)
    live = LiveRun(model.replace(s=2e5, beta=1), {"walkers": 128, "seed": 1})
    live.change(model)
    while live.ensemble.time < 8 * relaxation_time(model):
        live.advance(0.1)
    assert live.ensemble.m.mean() > 4 and not live.settled and "trapped (r resets)" in status(live, pace=1)
    live.reset()
    while live.averaged_time < 2:
        live.advance(0.1)
    assert pull(live.estimates()["mean_m"], ad.solve(model).mean_m) < 4


def test_the_readout_of_the_lab_allows_for_a_long_tail():
    exact = ad.solve(LONG_TAIL)
    for seed in range(4):
        live = LiveRun(LONG_TAIL, {"walkers": 256, "seed": seed})
        while live.averaged_time < 1:
            live.advance(0.1)
        found = live.estimates()
        assert max(pull(found[name], getattr(exact, name)) for name in QUANTITIES) < 4


def test_a_heat_that_rounding_hides_is_not_stated_as_exactly_zero():
    model = ad.Model(s=74100, m0=2.4, hill=5)  # G is about 1e-14
    assert pull(ad.simulate(model, walkers=256, duration=1, seed=1).heat_a, ad.solve(model).heat_a) < 4
