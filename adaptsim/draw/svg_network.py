"""Wiring diagrams as SVG."""

from collections.abc import Iterator

import numpy as np

from adaptsim.draw.chart import Network
from adaptsim.draw.svg_shapes import INK, arrow, caption, stroke, tag


def network_svg(network: Network, width: int, height: int) -> Iterator[str]:
    places = {"s": 0.35 + 0.27j, "a": 0.6 + 0.27j, "m": 0.6 + 0.73j}
    if network.coupling != "none":
        places = {
            "s": 0.5 + 0.2j,
            "a1": 0.28 + 0.45j,
            "a2": 0.72 + 0.45j,
            "m1": 0.28 + 0.8j,
            "m2": 0.72 + 0.8j,
        }
    at = {name: complex(place.real * width, place.imag * height) for name, place in places.items()}
    colours = {"inhibits": "#d55e00", "activates": "#0072b2", "couples": "#009e73"}
    yield caption(width / 2, 17, network.title, 15)
    for source, target, kind in network.links():
        along = (at[target] - at[source]) / abs(at[target] - at[source])
        aside = 12j * along if source[0] + target[0] in ("am", "ma") else 0
        start, end = at[source] + 30 * along + aside, at[target] - 30 * along + aside
        path = arrow(start, end, 9, blunt=kind == "inhibits") + (
            arrow(end, start, 9) if kind == "couples" else ""
        )
        yield stroke(path, colours[kind], 2.5)
    roles = {"s": "stimulus", "a": "activity", "m": "methylation"}
    for name, place in at.items():
        yield tag("circle", cx=place.real, cy=place.imag, r=24, fill="#f2f2f2", stroke=INK, stroke_width=1.5)
        yield caption(place.real, place.imag + 6, name, 20, font_style="italic")
        # Each role stands on a side that no arrow takes.
        beside = {
            "s": -34j,
            "a": -34j if name == "a" else 42 * np.sign(place.real - width / 2) - 26j,
            "m": 44j,
        }
        label = place + beside[name[0]]
        yield caption(label.real, label.imag, roles[name[0]], 16)
    kinds = dict.fromkeys(kind for _, _, kind in network.links())
    for index, kind in enumerate(kinds):
        x, y = width / 2 + 106 * (index - len(kinds) / 2) + 8, height - 10
        yield stroke(
            arrow(complex(x, y), complex(x + 26, y), 6, blunt=kind == "inhibits"), colours[kind], 2.5
        )
        yield caption(x + 33, y + 4.5, kind, anchor="start")
