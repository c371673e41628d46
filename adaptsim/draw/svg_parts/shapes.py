"""The elements that SVG figures are made of. Lengths are in points, from the top left corner.

The outline of a shape is a "path" of commands: M moves to a place, L draws a line to one, H and V draw
horizontally and vertically, A draws an arc, and Z closes the shape. In lower case, they go by a distance.
"""

import math
from html import escape

import numpy as np

from adaptsim.base.disk import harmless
from adaptsim.draw.chart import Values
from adaptsim.draw.svg_parts.thinning import thinned

INK = "#222"
TITLE_SIZE = 15  # of a panel's title
LETTER_WIDTH = 0.56  # in font sizes. SVG does not measure text, so we must estimate how much fits.
HALF_A_LETTER = 4.5  # a caption stands on its y, so it is lowered by this to be centred on a line

# Labels are written in ASCII, for any terminal. Here they can be typeset.
_SYMBOLS = {
    "<a>": "⟨a⟩",
    "<m>": "⟨m⟩",
    "<x>": "⟨x⟩",
    "+/-": "±",
    "R^2": "R²",
    "^a": "ᵃ",
    "^e": "ᵉ",
    "^c": "ᶜ",
    "2 pi ": "2π ",
    "beta": "β",
    "lambda": "λ",
    "gamma": "γ",
    "omega_a": "ωₐ",
    "omega_m": "ωₘ",
    "T_m": "Tₘ",
    "sigma": "σ",
    "V0": "V₀",
    "a0": "a₀",
    "m0": "m₀",
    "s0": "s₀",
    " uM": " µM",
}


def tag(name: str, body: str = "", /, **attributes: str | float) -> str:
    """An element. An attribute such as font_size becomes font-size."""
    written = " ".join(_attribute(key, value) for key, value in attributes.items())
    if not body:
        return f"<{name} {written}/>"
    return f"<{name} {written}>{body}</{name}>"


def _attribute(key: str, value: str | float) -> str:
    if isinstance(value, float):
        value = round(value, ndigits=2)
    return f'{key.replace("_", "-")}="{value}"'


def caption(x: float, y: float, text: str, size: int = 14, anchor: str = "middle", **style: str) -> str:
    """One line of text. `anchor` says whether its "start", "middle" or "end" lies at x."""
    if not text:
        return ""
    # `harmless` replaces control characters, which XML forbids, and `escape` keeps < and & from being markup.
    safe_text = escape(harmless(typeset(text)), quote=False)
    return tag("text", safe_text, x=x, y=y, font_size=size, text_anchor=anchor, fill=INK, **style)


def typeset(text: str) -> str:
    for plain, symbol in _SYMBOLS.items():
        text = text.replace(plain, symbol)
    return text


def legend_label(x: float, y: float, text: str) -> str:
    """The words to the right of a sample that starts at (x, y)."""
    return caption(x + 33, y + HALF_A_LETTER, text, anchor="start")


def stroke(path: str, colour: str = INK, width: float = 1, **style: str) -> str:
    """A path as a line, not filled."""
    return tag(
        "path", d=path, fill="none", stroke=colour, stroke_width=width, stroke_linejoin="round", **style
    )


def finite_points(xs: Values, ys: Values) -> list[tuple[float, float]]:
    return [(x, y) for x, y in zip(xs, ys, strict=True) if math.isfinite(x + y)]


def through(xs: Values, ys: Values) -> str:
    """The path through these points. It is written as steps, which have fewer digits than places have."""
    points = finite_points(xs, ys)
    if not points:
        return ""
    corners = thinned(np.array(points)).round(1)  # rounded first, so that the steps add up exactly
    steps = np.diff(corners, axis=0).round(1)
    path = f"M{corners[0, 0]:.1f} {corners[0, 1]:.1f}"
    if len(steps):
        path += "l" + " ".join(f"{step:.12g}" for step in steps.flat)
    return path.replace(" -", "-")  # a minus sign parts two numbers by itself


def arrow(start: complex, end: complex, head: float, blunt: bool = False) -> str:
    """The path of an arrow with a head of this length, or with a bar across its end if it is `blunt`.

    Points of the plane are complex numbers here, so that turning is multiplying.
    """
    if start == end:  # it has no direction
        return ""
    back = (start - end) / abs(start - end) * head  # from the tip towards the tail, as long as the head
    turn = 1j if blunt else 1 + 0.5j  # a right angle for a bar; about 27 degrees for the barbs of a head
    left = end + back * turn
    right = end + back * turn.conjugate()
    return _joined(start, end) + _joined(left, end, right)


def _joined(*points: complex) -> str:
    """The path through a few points, or nothing if one of them cannot be shown."""
    if not np.isfinite(points).all():
        return ""
    return "M" + "L".join(f"{point.real:.1f} {point.imag:.1f}" for point in points)
