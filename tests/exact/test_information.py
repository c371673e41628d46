"""The information flow and the entropy production of each variable: solved, swept, saved and loaded."""

import csv
from concurrent.futures import Executor, Future

import numpy as np
import pytest
from support import DATA, any_model, pull

import adaptsim as ad
from adaptsim.exact.steady.gaussian import narrow_gaussian
from adaptsim.exact.steady.information import reconciled
from adaptsim.results.estimate import Estimate, differ
from adaptsim.results.quantities import INFORMATION
from adaptsim.results.table_kinds import SweepTable

UNEQUAL = ad.Model(s=2000, a0=0.4, beta=0.8, T_m=0.02, hill=1.5)


def values_of(solution):
    return [getattr(solution, name).value for name in INFORMATION]


def test_the_reference_values():
    with open(DATA / "fluctuations.csv", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))[1:]  # the first two differ only in the duration
    for row in rows:
        found = ad.solve(ad.Model(s=float(row["s"]), beta=float(row["beta"])), resolution=0.35)
        allowed = 0.002 * float(row["entropy_production"])
        assert found.information_flow.value == pytest.approx(float(row["information_flow"]), abs=allowed)


@pytest.mark.parametrize("walls", ["reflect", "soft"])
def test_each_is_its_integral_over_the_density_and_the_current(walls):
    model = UNEQUAL.replace(walls=walls)
    found = ad.solve(model, resolution=0.5)
    P = np.maximum(found.P, 1e-200)
    densities = [
        found.J_a * np.gradient(np.log(P), found.a, axis=0),
        found.J_a**2 / (model.Delta_a * P),
        found.J_m**2 / (model.Delta_m * P),
    ]
    integrals = [(density * found.cell_area).sum() for density in densities]
    assert values_of(found) == pytest.approx(integrals, rel=0.02)  # the fields are not extrapolated
    flow, _, of_m = values_of(found)
    assert of_m == pytest.approx(found.heat_m.value / model.T_m + flow)
    assert of_m != pytest.approx(found.heat_m.value / model.T + flow, rel=0.1)


@pytest.mark.parametrize("changes", [{}, {"T_m": 3e-6, "beta": 0.9, "a0": 0.3, "hill": 2, "walls": "soft"}])
def test_at_low_noise_the_gaussian_and_the_grid_give_the_linear_result(changes):
    model = ad.Model(T=1e-6, **changes)
    g = 2 * model.hill * model.a0 * (1 - model.a0)
    feedback = model.beta - (1 - model.beta) * model.C * g
    drift = np.array([[model.omega_a, -model.omega_a * g], [model.omega_m * feedback, 0]])
    diffusion = np.diag([model.Delta_a, model.Delta_m])
    lyapunov = np.kron(drift, np.eye(2)) + np.kron(np.eye(2), drift)
    covariance = np.linalg.solve(lyapunov, 2 * diffusion.ravel()).reshape(2, 2)
    velocity = diffusion @ np.linalg.inv(covariance) - drift  # J = P velocity @ x
    productions = np.diag(velocity @ covariance @ velocity.T) / np.diag(diffusion)

    limit = narrow_gaussian(model)
    assert values_of(limit) == pytest.approx([-velocity[0, 0], *productions], rel=1e-9)
    on_grid = ad.solve(model, resolution=0.5)
    for name in INFORMATION:
        assert not differ(getattr(limit, name), getattr(on_grid, name)), name


@pytest.mark.parametrize("seed", range(4))
def test_on_a_coarse_grid_the_parts_add_up_and_the_uncertainties_hold(seed):
    model = any_model(np.random.default_rng(seed))
    coarse = ad.solve(model, resolution=0.25)
    fine = ad.solve(model, resolution=0.5)
    _, of_a, of_m = values_of(coarse)
    assert min(of_a, of_m) >= 0 and of_a + of_m == pytest.approx(coarse.entropy_production.value, rel=1e-12)
    assert max(pull(getattr(coarse, name), getattr(fine, name)) for name in INFORMATION) < 3


def test_a_part_that_was_extrapolated_below_0_is_mended_and_admits_it():
    rough = {"entropy_production": 1, "heat_a": 3} | dict(zip(INFORMATION, [1.9, 1.1, -0.1], strict=True))
    mended = reconciled(ad.Model(T=1), {name: Estimate(value, 0.01) for name, value in rough.items()})
    assert [mended[name].value for name in INFORMATION] == [2, 1, 0]
    assert all(estimate.uncertainty > 0.1 for estimate in mended.values())


def test_in_equilibrium_all_are_exactly_0():
    found = ad.solve(UNEQUAL.replace(beta=0), resolution=0.25)
    assert [getattr(found, name) for name in INFORMATION] == [Estimate(0, 0)] * 3


def test_they_are_printed_saved_and_loaded(here):
    found = ad.solve(UNEQUAL, resolution=0.25)
    ad.save(found, "one.json")
    ad.save(found, "one.csv")
    for name, words in INFORMATION.items():
        estimate = getattr(found, name)
        assert ad.load("one.csv")[0][name] == ad.load("one.json")[name]["value"] == estimate.value
        assert [words, str(estimate), ""] in ad.load("one.json").report().rows
    assert not ad.load("one.csv").own_columns


def test_a_sweep_has_them_in_its_solved_rows_and_plots_them(cli):
    words = "sweep T=0,0.01 --s 3000 --duration 0.1 --jobs 1 --out t.csv"
    code, printed, _ = cli(f"{words} --plot information_flow")
    assert code == 0 and "1.6659" in printed
    assert ad.load("t.csv")[0]["information_flow"] is None


@pytest.mark.parametrize("flags", ["--method simulate", "--units 2", "--T 0", "--stimulus step"])
def test_a_sweep_that_will_not_have_them_says_so_before_the_work(cli, here, flags):
    code, _, error = cli(f"sweep s=10,20 {flags} --plot entropy_production_a --out t.csv")
    assert code != 0 and "--method solve" in " ".join(error.split()) and not (here / "t.csv").exists()


def test_a_table_without_them_says_how_to_get_them():
    table = ad.load(DATA / "version1" / "sweep.csv")
    for ask in (table.__getitem__, lambda name: ad.plot(table, name), lambda name: table.printout([name])):
        with pytest.raises(ad.InputError, match="only the solver"):
            ask("information_flow")


class Instant(Executor):
    """Finds all three to be 1 at every point, without any work."""

    def submit(self, compute, point):
        future = Future()
        future.set_result({"row": point.index} | dict.fromkeys(INFORMATION, 1.0))
        return future


@pytest.mark.parametrize(("name", "mine"), [("t.csv", "high"), ("t.json", 7.5)])
def test_a_users_column_of_such_a_name_in_an_old_sweep_stays_the_users(here, name, mine):
    old = ad.load(DATA / "version1" / "half_sweep.csv")
    rows = [row | {"information_flow": mine} for row in old]
    ad.save(SweepTable([*old.columns, "information_flow"], rows), name)
    plan = {"s": [100, 3000], "units": [1, 2], "walkers": 64, "duration": 0.2}
    table = ad.sweep(ad.Model(hill=2), out=name, resume=True, executor=Instant(), **plan)
    assert [row["information_flow"] or None for row in table] == [mine, mine, None, None]
    assert set(table.columns) == {*old.columns, "information_flow"}
    assert ad.load(name).own_columns == ["information_flow"]
