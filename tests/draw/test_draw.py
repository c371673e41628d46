import re
from xml.dom import minidom

import numpy as np
import pytest

import adaptsim as ad
from adaptsim.draw.chart import Chart, Density, Series, Slide
from adaptsim.draw.diagram import Diagram, Link, Node
from adaptsim.draw.palette import Palette, seven_bit
from adaptsim.draw.panels import draw_panels
from adaptsim.draw.plot import Plot
from adaptsim.draw.scale import Scale, scales_of
from adaptsim.draw.svg import slide_svg
from adaptsim.results.network import receptor_diagram
from adaptsim.results.table import table_of
from adaptsim.results.table_charts import table_chart


@pytest.mark.parametrize(
    ("estimate", "text"),
    [
        ((0.110783, 0.00024), "0.11078 +/- 0.00024"),
        ((1.884e-8, 3e-11), "(1.8840 +/- 0.0030)e-8"),
        ((0, 0), "0 +/- 0"),
    ],
)
def test_estimates_are_rounded_to_their_uncertainty(estimate, text):
    assert str(ad.Estimate(*estimate)) == text


def test_ticks_are_round():
    assert [text for _, text in Scale(0, 1).ticks(3)] == ["0", "0.5", "1"]
    assert [text for _, text in Scale(80, 2e4, log=True).ticks(4)] == ["100", "1000", "1e4"]


@pytest.mark.parametrize("palette", [Palette(), Palette(ascii=True)])
@pytest.mark.parametrize("live", [False, True])
def test_a_line_runs_from_corner_to_corner(palette, live):
    plot = Plot(
        Chart("", "x", "y", [Series("", [0, 1], [0, 1])], x_span=(0, 1), y_span=(0, 1)),
        40,
        15,
        palette,
        live=live,
    )
    drawn = plot.area(plot.frame()).glyphs != " "
    assert drawn[0, -1] and drawn[-1, 0] and drawn.any(axis=1).all() and not drawn[0, 0]


def test_a_density_lands_where_it_belongs():
    values = np.zeros((4, 4))
    values[3, 0] = 1
    plot = Plot(
        Chart("", "x", "y", density=Density(np.arange(5.0), np.arange(5.0), values)), 40, 16, Palette()
    )
    rows, columns = np.nonzero(plot.area(plot.frame()).glyphs != " ")
    assert rows.min() >= 0.7 * plot.rows and columns.min() >= 0.7 * plot.columns


def test_the_key_of_a_density_has_its_numbers():
    chart = Chart(
        "", "x", "y", density=Density(np.arange(3.0), np.arange(3.0), np.array([[0, 1], [2, 36.0]]))
    )
    assert "density 0 to 36" in Plot(chart, 40, 16, Palette()).frame().lines(Palette(colour=False))[-1]
    svg = slide_svg(Slide([chart]))
    assert ">36<" in svg and ">9<" in svg  # half the shade is a quarter of the peak


@pytest.mark.parametrize("size", [(8, 2), (12, 5), (80, 24)])
@pytest.mark.parametrize("y", [[], [np.nan, np.inf], [1, 1], [0, -1], [1e-300, 1e300], [1, np.nan, 2]])
def test_awkward_data_is_drawn_without_harm(size, y):
    series = [
        Series("one", np.arange(len(y)), y, style, y_error=np.ones(len(y))) for style in ("line", "points")
    ]
    for log in (False, True):
        lines = (
            Plot(Chart("", "x", "y", series, y_log=log), *size, Palette())
            .frame()
            .lines(Palette(colour=False))
        )
        assert {len(line) for line in lines} == {size[0]} and "nan" not in "".join(lines)


def test_text_stays_text_in_svg():
    hostile = "<script>&\x07"
    svg = slide_svg(Slide([Chart(hostile, "x", "y", [Series(hostile, [0, 1], [0, 1])])], hostile, hostile))
    assert not minidom.parseString(svg).getElementsByTagName("script")


def test_seven_bit_text_keeps_its_width():
    assert seven_bit("┌─é→漢") == "+-e>??"


def test_a_zero_among_decades_becomes_a_level_on_a_logarithmic_axis():
    chart = table_chart(
        table_of({"s": [0, 1, 100, 1e4, 1e6], "error": [5, 4, 3, 2, 1]}), "error", "s", ["s"], True
    )
    assert chart.x_log and [list(each.y) for each in chart.series if each.label == "s=0"] == [[5, 5]]


def test_an_axis_holds_the_error_bars_but_a_logarithmic_one_does_not_follow_them_to_zero():
    series = [Series("", [1, 2], [1.0, 1.1], "points", y_error=np.array([0.999, 3]))]
    plain, log = (scales_of(Chart("", "x", "y", series, y_log=log))[1] for log in (False, True))
    assert plain.low < -1.9 and plain.high > 4.1 and 0.4 < log.low < 0.5 and log.high > 4.1


def food_chain(*links):
    """640 by 340 points as SVG, so the nodes are at x = 160 and 480, and y = 170."""
    nodes = [Node("F", 0.25, 0.5, "fox", (0, -40)), Node("H", 0.75, 0.5, "hare", (10, 40))]
    return Diagram("Who eats whom", nodes, links, "F ──┤ H", "F fox, H hare")


def svg_elements(diagram, name):
    return minidom.parseString(slide_svg(Slide([diagram]))).getElementsByTagName(name)


@pytest.mark.parametrize(
    ("kind", "heads"),
    [
        ("inhibits", "M450.0 161.0L450.0 170.0L450.0 179.0"),
        ("activates", "M441.0 165.5L450.0 170.0L441.0 174.5"),
        (
            "couples",
            "M441.0 165.5L450.0 170.0L441.0 174.5"
            "M450.0 170.0L190.0 170.0M199.0 174.5L190.0 170.0L199.0 165.5",
        ),
    ],
)
def test_a_link_of_any_diagram_ends_in_the_heads_of_its_kind(kind, heads):
    diagram = food_chain(Link("F", "H", kind))
    link, sample = svg_elements(diagram, "path")
    assert link.getAttribute("d") == "M190.0 170.0L450.0 170.0" + heads
    assert link.getAttribute("stroke") == sample.getAttribute("stroke")
    texts = {each.firstChild.data: each for each in svg_elements(diagram, "text")}
    assert list(texts) == ["Who eats whom", "F", "fox", "H", "hare", kind]
    assert [float(texts["hare"].getAttribute(axis)) for axis in "xy"] == [490, 210]


def test_links_there_and_back_lie_side_by_side():
    there, back, *_ = svg_elements(
        food_chain(Link("F", "H", "inhibits"), Link("H", "F", "activates")), "path"
    )
    assert there.getAttribute("d").startswith("M190.0 182.0L450.0 182.0")
    assert back.getAttribute("d").startswith("M450.0 158.0L190.0 158.0")


def test_a_diagram_in_ascii_has_a_legend_of_its_own_links():
    lines = draw_panels([food_chain(Link("F", "H", "inhibits"))], 80, 24, Palette(ascii=True, colour=False))
    assert lines == ["Who eats whom", "", "F --| H", "", "--| inhibits", "F fox, H hare", ""]


@pytest.mark.parametrize(
    ("coupling", "coupled"), [("none", []), ("activity", ["a1", "a2"]), ("methylation", ["m1", "m2"])]
)
def test_the_sketch_of_the_receptor_agrees_with_its_nodes_and_links(coupling, coupled):
    diagram = receptor_diagram("", coupling)
    names = r"\b(?:s|[am][12]?)\b"
    assert sorted(re.findall(names, diagram.sketch)) == sorted(node.name for node in diagram.nodes)
    kinds = [link.kind for link in diagram.links]
    assert len(re.findall("[┴┤]", diagram.sketch)) == kinds.count("inhibits")
    assert diagram.sketch.count("^") == kinds.count("activates")
    ends = [name for link in diagram.links if link.kind == "couples" for name in link[:2]]
    assert ends == coupled == re.findall(r"\w+(?= <═)|(?<=═> )\w+", diagram.sketch)
