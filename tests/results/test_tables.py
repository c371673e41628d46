import numpy as np
import pytest

from adaptsim.draw.chart import Arrows, Chart, Density, Series
from adaptsim.results.figure_table import figure_table
from adaptsim.results.table_charts import spans_decades


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([1, 10, 100, np.nan], True),
        (np.linspace(1, 100, 12), False),  # wide, but even
        ([1, 2, 4, 20], False),
        ([-1, 1, 10, 100], False),
        ([5, 5], False),
    ],
)
def test_only_values_that_crowd_at_the_low_end_get_a_logarithmic_axis(values, expected):
    assert spans_decades(np.array(values, float)) == expected


def test_a_chart_comes_back_from_its_table():
    x, y = np.array([0.5, 1.5, 2.5]), np.array([1.0, 3.0])
    values = np.arange(6.0).reshape(3, 2)
    series = [
        Series("a exact", x, 2 * x),
        Series("b", x, 3 * x),
        Series("a simulated", x, 4 * x, y_error=x / 10),
    ]
    density = Density(np.arange(4.0), np.array([0.0, 2, 4]), values)
    chart = Chart("title", "m", "a", series, density=density, arrows=Arrows("flux", x, y, values, -values))
    [back] = figure_table([chart]).charts()
    assert (back.title, back.x_label, back.y_label) == ("title", "methylation m", "activity a")
    np.testing.assert_equal(vars(back.density), vars(density))
    np.testing.assert_equal(vars(back.arrows), vars(chart.arrows))
    assert [(each.style, each.colour) for each in back.series] == [("line", 0), ("line", 1), ("points", 0)]
    np.testing.assert_equal([back.series[2].y, back.series[2].y_error], [4 * x, x / 10])
