"""The standard by which claims are judged, and the verdicts that it gives."""

import json

import numpy as np
import pytest

from adaptsim.paper import data_source, standard
from adaptsim.paper.claims import check_claim
from adaptsim.paper.data_source import DataSource
from adaptsim.paper.statements import driving, relations
from adaptsim.paper.statements.claim import Claim, Finding
from adaptsim.paper.verdicts import Measured, verdict
from adaptsim.sweeps.workers import Workers

pytestmark = pytest.mark.filterwarnings("error::adaptsim.theory.DomainWarning")


@pytest.fixture(scope="module")
def workers():
    with Workers() as pool:
        yield pool


@pytest.fixture(autouse=True)
def coarsest_grid(monkeypatch):
    """It saves seconds, and moves no verdict."""
    coarse = data_source._QUICK._replace(resolution=0.25, finest_resolution=0.25)
    monkeypatch.setattr(data_source, "_QUICK", coarse)


@pytest.mark.thorough
def test_claims_reach_the_verdicts_of_the_exact_numbers(cli):
    code, out, _ = cli("claims --quick --json")
    outcomes = enumerate(json.loads(out)["claims"], 1)
    failing = {number: each["verdict"] for number, each in outcomes if each["verdict"] != "holds"}
    assert code == 0
    assert failing == {7: "does not hold"} | dict.fromkeys([11, 12, 15, 19, 25], "holds in part")


def test_a_verdict_follows_the_numbers(workers):
    class SameWalls(DataSource):
        def solved(self, models):
            return super().solved([model.replace(walls="reflect") for model in models])

    assert check_claim(relations.kinds_of_wall, SameWalls(workers, True, 0)).verdict == "holds"


def test_the_test_of_equilibrium_fails_for_a_driven_unit(workers):
    class Driven(DataSource):
        def solved(self, models):
            return super().solved([model.replace(beta=1) for model in models])

    assert check_claim(driving.equilibrium, Driven(workers, True, 0)).verdict == "holds in part"


def test_a_number_within_its_uncertainty_of_a_limit_decides_nothing():
    ratios = Measured(np.array([2.0, 2.2, 3.0]), 0.06).over(Measured(2.0, 0.0))
    assert ratios.between(0.8, 1.15) == [True, None, False]
    assert Measured(6.0, 0.6).over(Measured(2.0, 0.2)).uncertainty == pytest.approx(0.3 * 2**0.5)
    assert verdict([True, None]) == verdict([False, None]) == "undecided"
    assert verdict([True, None, False]) == "holds in part"


@pytest.mark.parametrize("quick", [True, False])
@pytest.mark.parametrize(
    ("gap", "expected"), [(0.09, "holds"), (0.11, "does not hold"), (standard.ABOUT, "undecided")]
)
def test_an_open_verdict_is_tested_again_with_longer_runs(gap, expected, quick):
    def near_its_limit(evidence):
        return Finding("", standard.about(Measured(gap, evidence.precision)))

    assert check_claim(Claim("", "", near_its_limit), DataSource(None, quick, 0)).verdict == expected


def test_a_change_too_small_to_see_counts_neither_way():
    assert standard.higher(Measured(np.array([0.5, -0.01]), 0.1)) == [True]
    assert standard.higher(Measured(np.array([0.5, -0.5]), 0.1)) == [True, False]
    assert standard.lower(Measured(np.array([0.01, -0.01]), 0.1)) == [None]


def test_the_gap_from_a_line_is_that_of_the_shape_wherever_the_points_crowd():
    even = np.linspace(0, 1, 11)
    crowded = np.array([0, 0, 0.001, 0.002, 0.5, 0.998, 0.999, 1])
    for x in (even, crowded):
        gap = standard.gap_from_line(x, 7 * x**2)
        assert gap == pytest.approx(1 / 8)  # x^2 sags 1/4 below its chord, and the best line halves that
        assert standard.about(Measured(gap)) == [False]
        assert standard.gap_from_line(x, 3 - 2 * x) == pytest.approx(0, abs=1e-12)
