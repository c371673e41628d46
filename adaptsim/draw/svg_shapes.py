"""The elements that SVG figures are made of."""

import math
from itertools import groupby
from typing import Any
from xml.sax.saxutils import escape

import numpy as np

from adaptsim.base.disk import harmless

_SYMBOLS = {
    "<a>": "⟨a⟩",
    "<m>": "⟨m⟩",
    "<x>": "⟨x⟩",
    "+/-": "±",
    "R^2": "R²",
    "^a": "ᵃ",
    "^e": "ᵉ",
    "^c": "ᶜ",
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
INK = "#222"


def tag(name: str, body: str = "", /, **attributes: Any) -> str:
    pairs = (
        f'{key.replace("_", "-")}="{round(value, 2) if isinstance(value, float) else value}"'
        for key, value in attributes.items()
    )
    return f"<{name} {' '.join(pairs)}" + (f">{body}</{name}>" if body else "/>")


def caption(x: float, y: float, text: str, size: int = 14, anchor: str = "middle", **more: Any) -> str:
    if not text:
        return ""
    for plain, symbol in _SYMBOLS.items():
        text = text.replace(plain, symbol)
    return tag("text", escape(harmless(text)), x=x, y=y, font_size=size, text_anchor=anchor, fill=INK, **more)


def stroke(path: str, colour: str = INK, width: float = 1, **more: Any) -> str:
    return tag(
        "path", d=path, fill="none", stroke=colour, stroke_width=width, stroke_linejoin="round", **more
    )


def through(x: Any, y: Any) -> str:
    places = (f"{i:.1f} {j:.1f}" for i, j in zip(x, y, strict=True) if math.isfinite(i + j))
    return "M" + "L".join(place for place, _ in groupby(places))


def arrow(start: complex, end: complex, head: float, blunt: bool = False) -> str:
    """Points of the plane are complex numbers here, so that turning is multiplying."""
    back = (start - end) / abs(start - end) * head
    left, right = (end + back * turn for turn in ((1j, -1j) if blunt else (1 + 0.5j, 1 - 0.5j)))
    return "".join(through(np.real(points), np.imag(points)) for points in ([start, end], [left, end, right]))
