"""What is being modelled: the feedback loop with its live values, and the equations with their numbers."""

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY
from adaptsim.draw.palette import DEFAULT, Palette
from adaptsim.exact.formulas.closed_forms import beta_c, m_star
from adaptsim.model.forces import G_of, feedback
from adaptsim.walkers.ensemble import Ensemble


def _arrow_to_m(ensemble: Ensemble) -> str:
    """With weak driving the feedback changes its sign."""
    return "┤" if feedback(ensemble.model, ensemble.model.a0) > 0 else ">"


def loop_line(ensemble: Ensemble) -> str:
    a, m = ensemble.a.mean(), ensemble.m.mean()
    return f"s {ensemble.model.s:.4g} ─┤ a {a:.2f} ─{_arrow_to_m(ensemble)} m {m:.2f} ─> a"


def draw_model(ensemble: Ensemble, width: int, height: int, palette: Palette) -> Canvas:
    model, grey = ensemble.model, palette.ink(GREY)
    a, m, arrow = f"<a> = {ensemble.a.mean():.3f}", f"<m> = {ensemble.m.mean():.3f}", _arrow_to_m(ensemble)
    bracket = "" if model.beta == 1 else f" [{model.beta:g} - {(1 - model.beta) * model.C:.3g} dG/dm]"
    ratio = f"{model.s:.4g} e^(-2m)" if model.hill == 1 else f"({model.s:.4g} e^(-2m))^{model.hill:g}"
    link_a, link_m = (" + links" if rate else "" for rate in model.link_rates)
    noise_a, noise_m = (f" + noise{link}" if model.T else link for link in (link_a, link_m))
    loop = [
        ("stimulus        activity         methylation", grey),
        (f"{f's = {model.s:.4g} ':─<14}┤ {a} ───{arrow} {m}", DEFAULT),
        ("                     ^                │", DEFAULT),
        ("─┤ lowers  ─> raises └────────────────┘", DEFAULT),
    ]
    equations = [
        (
            f"G = 1 / (1 + {ratio})   <G> = {G_of(model, ensemble.m).mean():.3f}",
            palette.ink(1),
        ),
        ("  the activity that s and m call for", grey),
        (f"da/dt = -{model.omega_a:g} (a - G){noise_a}", palette.ink(0)),
        (f"  a is pulled towards G, at the rate {model.omega_a:g}", grey),
        (f"dm/dt = -{model.omega_m:g} (a - {model.a0:g}){bracket}{noise_m}", palette.ink(2)),
        (f"  m moves while a is off its setpoint {model.a0:g}", grey),
    ]
    facts = [
        f"walls: a from 0 to 1, m from 0 to {model.m0:g}",
        f"noise: T = {model.T:g}" + (f", and T_m = {model.T_m:g}" if model.C != 1 else ""),
        f"fixed point: a = {model.a0:g}, m = {m_star(model):.3f}" if model.s else "no fixed point",
        f"  stable for beta above {beta_c(model):.3f}; beta is {model.beta:g}",
    ]
    if model.omega_12:
        facts.append(
            f"links: -{model.omega_12:.4g} ({model.coupling[0]} - a neighbour's {model.coupling[0]})"
        )
    gap = [("", DEFAULT)] if height > 15 else []
    if height < 14:
        equations = equations[::2]
    lines = [*loop, *gap, *equations, *gap, *((fact, DEFAULT) for fact in facts)]
    canvas = Canvas.blank(width, height)
    for row, (text, ink) in enumerate(lines, max((height - len(lines)) // 2, 0)):
        canvas.write(max((width - 50) // 2, 0), row, text.replace("┤", "|") if palette.ascii else text, ink)
    return canvas
