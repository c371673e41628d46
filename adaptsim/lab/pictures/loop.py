"""What is being modelled: the feedback loop with its live values, and the equations with their numbers.

The stimulus s lowers a receptor's activity a. The methylation m raises a, and a lowers m, which brings a back
to its setpoint a0. Means are over the ensemble of simulated receptors. omega_a and omega_m are the
rates of a and m, beta is how hard fuel drives the loop, and T is the temperature. Links are springs between
receptors, with the rate omega_12. docs/model.md explains the equations, and the remaining symbols.
"""

import re
from typing import NamedTuple

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY
from adaptsim.draw.palette import DEFAULT, Palette
from adaptsim.exact.formulas.closed_forms import is_stable, m_star
from adaptsim.lab.pictures import colours
from adaptsim.model.forces import G_of, feedback, slope
from adaptsim.model.parameters import Model
from adaptsim.walkers.ensemble import Ensemble

_TEXT_COLUMNS = 50
_INDENT = " " * len("dm/dt =")  # of the second line of an equation


class _Line(NamedTuple):
    """A line of text, and its colour."""

    text: str
    ink: int = DEFAULT


class _Equation(NamedTuple):
    """A formula, in pieces between which a line may break, and the same in words."""

    pieces: list[str]
    meaning: str
    colour: int


def draw_model(ensemble: Ensemble, width: int, height: int, palette: Palette) -> Canvas:
    """The loop, the equations and the facts, in the middle of the canvas. Words give way to formulas."""
    loop = _loop(ensemble, palette)
    facts = [_Line(fact) for fact in _facts(ensemble.model)]
    formulas = []
    explained = []
    for equation in _equations(ensemble):
        formula = [_Line(text, palette.ink(equation.colour)) for text in _broken(equation.pieces, width)]
        formulas += formula
        explained += [*formula, _Line(f"  {equation.meaning}", palette.ink(GREY))]
    bracket = _bracket_in_words(ensemble.model, palette)
    explained += bracket
    gap = [_Line("")]
    lines = loop + gap + explained + gap + facts
    if len(lines) > height:
        lines = loop + explained + facts
    if len(lines) > height:
        lines = loop + formulas + bracket + facts
    if len(lines) > height:
        lines = loop + formulas + facts

    canvas = Canvas.blank(width, height)
    widest = max(_TEXT_COLUMNS, *(len(line.text) for line in lines))
    left = max((width - widest) // 2, 0)
    top = max((height - len(lines)) // 2, 0)
    for row, line in enumerate(lines, start=top):
        canvas.write(left, row, line.text, line.ink)
        for found in re.finditer(r"\[.*\]", line.text):
            canvas.write(left + found.start(), row, found.group(), _ink_of_bracket(ensemble.model, palette))
    return canvas


def _ink_of_bracket(model: Model, palette: Palette) -> int:
    """At full driving it is just 1, and should not draw the eye."""
    colour = GREY if model.beta == 1 else colours.MARKED
    return palette.ink(colour)


def _bracket_in_words(model: Model, palette: Palette) -> list[_Line]:
    """The bracket of dm/dt, with its value where G is at the setpoint."""
    ink = _ink_of_bracket(model, palette)
    value = round(feedback(model, model.a0), 12)  # so that rounding noise reads as 0
    return [
        _Line(f"[the bracket] is {value:z.3g} now, at the setpoint:", ink),
        _Line("  bracket above 0: a lowers m; below 0: a raises m", ink),
        _Line(f"  dG/dm is the slope of G against m: {slope(model, model.a0):.3g} there", palette.ink(GREY)),
    ]


def _broken(pieces: list[str], width: int) -> list[str]:
    """The pieces of a formula, in as many lines as this width needs."""
    lines = [pieces[0]]
    for piece in pieces[1:]:
        if len(lines[-1]) + 1 + len(piece) > width:
            lines.append(_INDENT)
        lines[-1] += f" {piece}"
    return lines


def _loop(ensemble: Ensemble, palette: Palette) -> list[_Line]:
    """Usually a lowers m, but with a small beta it raises m."""
    model = ensemble.model
    effect_on_m = "lowers" if feedback(model, model.a0) > 0 else "raises"
    s = f"{model.s:.4g} ".ljust(len("1.234e+05 "), "─")
    a = f"{ensemble.a.mean():.3f}"
    m = f"{ensemble.m.mean():.3f}"
    return [
        _Line("stimulus s       activity a       methylation m", palette.ink(GREY)),
        _Line(f"{s}lowers─> {a} ───{effect_on_m}──> {m}"),
        _Line("                     ^                  │"),
        _Line("                     └──────raises──────┘"),
    ]


def _equations(ensemble: Ensemble) -> list[_Equation]:
    """With the model's numbers put in, but for s and beta; without noise or links if there are none."""
    model = ensemble.model
    ratio = "s e^(-2m)"
    if model.hill != 1:
        ratio = f"({ratio})^{model.hill:g}"
    slope_of_G = "dG/dm" if model.C == 1 else f"{model.C:.3g} dG/dm"
    bracket = f"[beta - (1 - beta) {slope_of_G}]"
    noise = ["+ noise"] if model.T > 0 else []
    rate_of_a_links, rate_of_m_links = model.link_rates
    a_links = ["+ links"] if rate_of_a_links else []
    m_links = ["+ links"] if rate_of_m_links else []
    return [
        _Equation(
            [f"G = 1 / (1 + {ratio}),", f"on average {G_of(model, ensemble.m).mean():.3f}"],
            "G is what a aims for: s lowers it, m raises it",
            colours.STIMULUS,
        ),
        _Equation(
            [f"da/dt = -{model.omega_a:g} (a - G)", *noise, *a_links],
            f"a is pulled towards G, at the rate {model.omega_a:g}",
            colours.ACTIVITY,
        ),
        _Equation(
            [f"dm/dt = -{model.omega_m:g} (a - {model.a0:g})", bracket, *noise, *m_links],
            f"m moves while a is off its setpoint {model.a0:g}",
            colours.METHYLATION,
        ),
    ]


def _facts(model: Model) -> list[str]:
    """They leave out the beta at which the fixed point turns unstable, which is for the user to find."""
    noise = f"noise: random kicks, at temperature {model.T:g}"
    if model.T == 0:
        noise = "no noise: the temperature is 0"
    elif model.C != 1:
        noise = f"noise: temperature {model.T:g} for a, {model.T_m:g} for m"
    facts = [
        f"beta = {model.beta:g}: driving by fuel, from 0 (none) to 1",
        noise,
        f"walls keep a within 0 to 1, m within 0 to {model.m0:g}",
        _fixed_point(model),
    ]
    if model.omega_12 > 0:
        linked = "a" if model.coupling == "activity" else "m"
        facts.append(f"links: -{model.omega_12:.4g} ({linked} - a neighbour's {linked})")
    return facts


def _fixed_point(model: Model) -> str:
    if not 0 <= m_star(model) <= model.m0:
        return "no m between the walls brings a to its setpoint"
    effect = "attracts" if is_stable(model) else "repels"
    return f"the fixed point a = {model.a0:g}, m = {m_star(model):.3f} {effect}"
