"""What figures.md says of the figure `fluctuations` is true of the quick one."""

import csv
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import DATA

from adaptsim.paper.data_source import DataSource
from adaptsim.paper.figures.making import make_figure


@pytest.fixture(scope="module")
def curve():
    """Gives the rows of one series, by their x."""
    with ThreadPoolExecutor(1) as executor:
        figure = make_figure("fluctuations", DataSource(executor, quick=True, seed=0))
    assert not figure.warnings
    table = figure.table()
    return lambda panel, series: {row["x"]: row for row in table.where(panel=panel, series=series)}


def heights(rows):
    return np.array([row["y"] for row in rows.values()])


def is_near(row, value, rounding=0.0):
    return abs(row["y"] - value) < 3 * row["y_uncertainty"] + rounding


def test_one_run_gives_the_reference_values_on_its_way(curve):
    with open(DATA / "fluctuations.csv", encoding="utf-8", newline="") as file:
        true = {name: float(cell) for name, cell in list(csv.DictReader(file))[1].items()}
    duration = true["duration"]
    ratio = true["var_entropy"] / (2 * duration * true["entropy_production"])
    assert is_near(curve("negative fraction", "simulated")[duration], true["negative_fraction"])
    assert is_near(curve("uncertainty ratio", "simulated")[duration], ratio)


def test_longer_paths_are_seldom_negative_and_further_from_the_bound(curve):
    negative = curve("negative fraction", "simulated")
    assert (np.diff(heights(negative)) < 0).all()
    assert is_near(negative[0.003], 0.46, rounding=0.005) and is_near(negative[1], 0.01, rounding=0.005)
    ratio = curve("uncertainty ratio", "simulated")
    assert all(row["y"] > 1 - 3 * row["y_uncertainty"] for row in ratio.values())
    assert is_near(ratio[0.003], 1.03, rounding=0.005)
    assert all(is_near(ratio[duration], 1.2, rounding=0.02) for duration in (0.1, 0.3, 1))


def test_beyond_the_range_the_flow_reverses(curve):
    flow = curve("information flow: s", "information flow")
    of_a = curve("entropy production: s", "of a")
    of_m = curve("entropy production: s", "of m")
    for s in (100, 1000):
        assert [round(each[s]["y"], 1) for each in (flow, of_a, of_m)] == [3.0, 0.7, 10.4]
    assert all((row["y"] > 0) == (s <= 4500) for s, row in flow.items()) and 7000 in flow
    sides = [curve("information flow: s", f"{side} the reversal") for side in ("before", "after")]
    assert [list(side) for side in sides] == [[4500], [7000]]
    peak = max(of_a.values(), key=lambda row: row["y"])
    assert 4500 <= peak["x"] <= 7000 and round(peak["y"], 1) == 1.6
    assert (np.diff(heights(of_m)) < 0).all()


def test_all_three_rise_from_0_with_the_driving(curve):
    for panel, series in [
        ("information flow: beta", "information flow"),
        ("entropy production: beta", "of a"),
        ("entropy production: beta", "of m"),
    ]:
        rows = curve(panel, series)
        assert rows[0]["y"] == 0 and (np.diff(heights(rows)) > 0).all()
    assert round(curve("information flow: beta", "information flow")[0.3]["y"], 1) == 0.8
