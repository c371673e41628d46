"""What is being modelled: the feedback loop with its live values, and the equations with their numbers.

The stimulus s lowers a receptor's activity a. The methylation m raises a, and a lowers m, which brings a back
to its setpoint a0. <a> is the mean over the ensemble of simulated receptors. omega_a and omega_m are the
rates of a and m, beta is how hard fuel drives the loop, and T is the temperature. Links are springs between
receptors, with the rate omega_12. docs/model.md explains the equations, and the remaining symbols.
"""

from typing import NamedTuple

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY
from adaptsim.draw.palette import DEFAULT, Palette
from adaptsim.exact.formulas.closed_forms import beta_c, m_star
from adaptsim.lab.pictures import colours
from adaptsim.model.forces import G_of, feedback
from adaptsim.model.parameters import Model
from adaptsim.walkers.ensemble import Ensemble

_TEXT_COLUMNS = 50
_ROWS_WITH_MEANINGS = 14  # from this height on, each equation is also put into words
_ROWS_WITH_GAPS = 16


class _Line(NamedTuple):
    """A line of text, and its colour."""

    text: str
    ink: int = DEFAULT


class _Equation(NamedTuple):
    """A formula, and the same in words."""

    formula: str
    meaning: str
    colour: int


def loop_line(ensemble: Ensemble, palette: Palette) -> str:
    """The whole loop in one line."""
    model = ensemble.model
    a = ensemble.a.mean()
    m = ensemble.m.mean()
    return _for_palette(f"s {model.s:.4g} ─┤ a {a:.2f} ─{_arrow_to_m(model)} m {m:.2f} ─> a", palette)


def draw_model(ensemble: Ensemble, width: int, height: int, palette: Palette) -> Canvas:
    """The loop, the equations and the facts, in the middle of the canvas."""
    gap = [_Line("")] if height >= _ROWS_WITH_GAPS else []
    lines = _loop(ensemble, palette) + gap
    for equation in _equations(ensemble):
        lines.append(_Line(equation.formula, palette.ink(equation.colour)))
        if height >= _ROWS_WITH_MEANINGS:
            lines.append(_Line(f"  {equation.meaning}", palette.ink(GREY)))
    lines += gap
    lines += [_Line(fact) for fact in _facts(ensemble.model)]

    canvas = Canvas.blank(width, height)
    left = max((width - _TEXT_COLUMNS) // 2, 0)
    top = max((height - len(lines)) // 2, 0)
    for row, line in enumerate(lines, start=top):
        canvas.write(left, row, _for_palette(line.text, palette), line.ink)
    return canvas


def _for_palette(text: str, palette: Palette) -> str:
    return text.replace("┤", "|") if palette.ascii else text


def _arrow_to_m(model: Model) -> str:
    """The head of the arrow from a to m. Usually a lowers m, but with a small beta it raises m."""
    return "┤" if feedback(model, model.a0) > 0 else ">"


def _loop(ensemble: Ensemble, palette: Palette) -> list[_Line]:
    s = f"s = {ensemble.model.s:.4g} ".ljust(len("stimulus      "), "─")
    a = f"<a> = {ensemble.a.mean():.3f}"
    m = f"<m> = {ensemble.m.mean():.3f}"
    return [
        _Line("stimulus        activity         methylation", palette.ink(GREY)),
        _Line(f"{s}┤ {a} ───{_arrow_to_m(ensemble.model)} {m}"),
        _Line("                     ^                │"),
        _Line("─┤ lowers  ─> raises └────────────────┘"),
    ]


def _equations(ensemble: Ensemble) -> list[_Equation]:
    """Each with the model's numbers put in, and without the terms that are zero."""
    model = ensemble.model
    ratio = f"{model.s:.4g} e^(-2m)"
    if model.hill != 1:
        ratio = f"({ratio})^{model.hill:g}"
    driving = ""
    if model.beta != 1:
        driving = f" [{model.beta:g} - {(1 - model.beta) * model.C:.3g} dG/dm]"
    noise = " + noise" if model.T > 0 else ""
    rate_of_a_links, rate_of_m_links = model.link_rates
    a_links = " + links" if rate_of_a_links else ""
    m_links = " + links" if rate_of_m_links else ""
    return [
        _Equation(
            f"G = 1 / (1 + {ratio})   <G> = {G_of(model, ensemble.m).mean():.3f}",
            "the activity that s and m call for",
            colours.STIMULUS,
        ),
        _Equation(
            f"da/dt = -{model.omega_a:g} (a - G){noise}{a_links}",
            f"a is pulled towards G, at the rate {model.omega_a:g}",
            colours.ACTIVITY,
        ),
        _Equation(
            f"dm/dt = -{model.omega_m:g} (a - {model.a0:g}){driving}{noise}{m_links}",
            f"m moves while a is off its setpoint {model.a0:g}",
            colours.METHYLATION,
        ),
    ]


def _facts(model: Model) -> list[str]:
    noise = f"noise: T = {model.T:g}"
    if model.C != 1:
        noise += f", and T_m = {model.T_m:g}"
    fixed_point = f"fixed point: a = {model.a0:g}, m = {m_star(model):.3f}" if model.s else "no fixed point"
    facts = [
        f"walls: a from 0 to 1, m from 0 to {model.m0:g}",
        noise,
        fixed_point,
        f"  stable for beta above {beta_c(model):.3f}; beta is {model.beta:g}",
    ]
    if model.omega_12 > 0:
        linked = "a" if model.coupling == "activity" else "m"
        facts.append(f"links: -{model.omega_12:.4g} ({linked} - a neighbour's {linked})")
    return facts
