"""A fitted receptor in the body of E. coli: how it swims, in micrometres and the recording's unit of time.

A recording says nothing about swimming, so all of this is assumed. The motor's steepness is from Cluzel et
al., Science 287, 1652 (2000), and D_r from Dufour et al., PLoS Comput. Biol. 10, e1003694 (2014).
"""

from typing import NamedTuple

from adaptsim.base.digits import rounded
from adaptsim.base.setting import Value
from adaptsim.model.forces import adaptation_rate
from adaptsim.model.parameters import Model
from adaptsim.model.swimming import SWIM_SETTINGS
from adaptsim.recordings.clocks import SECONDS

# E. coli, in seconds and micrometres.
_SPEED = 20.0
_TUMBLE_RATE = 1.0
_MOTOR_HILL = 10.0
_ROTATIONAL_DIFFUSION = 0.062

# For a recording that does not state its unit of time, in seconds.
_PLAUSIBLE_ADAPTATION = (1.0, 300.0)  # measured ones are some 3 to 30
_USUAL_ADAPTATION = 10.0

# The dish.
_RADIUS = 200.0  # ten runs: a larger dish takes longer to cross, and so to simulate
_DURATION = 200.0  # radius^2 / D, in which cells spread across it
_STEERING = 0.3  # the share by which one run up the gradient lowers the rate of tumbles: clear, but linear
_MOST_RISE = 0.5  # of ln s from the rim to the source. The fitted model leaves m room for this much


class Clock(NamedTuple):
    """The recording's unit of time, and in words how we know it."""

    seconds: float
    reason: str


def clock_of(model: Model, time_unit: str) -> Clock:
    if time_unit in SECONDS:
        return Clock(SECONDS[time_unit], f"Time is in {time_unit}, as in the recording.")
    adaptation_time = 1 / adaptation_rate(model.hill, model.a0, model.omega_m)
    shortest, longest = _PLAUSIBLE_ADAPTATION
    if not time_unit and shortest <= adaptation_time <= longest:
        return Clock(1.0, "The recording states no unit of time, and is taken to be in seconds.")
    seconds = rounded(_USUAL_ADAPTATION / adaptation_time, digits=1)
    return Clock(
        seconds,
        f"The recording's unit of time is unknown. It is taken to be {seconds:g} s, so that the cell adapts "
        f"in about {_USUAL_ADAPTATION:g} s, as E. coli does.",
    )


def swimming_of(model: Model, time_unit: str) -> dict[str, Value]:
    """The keywords of `swim` for a dish with a gradient that this cell can follow."""
    seconds = clock_of(model, time_unit).seconds
    rates = {
        "swim_speed": _SPEED,
        "tumble_rate": _TUMBLE_RATE,
        "rotational_diffusion": _ROTATIONAL_DIFFUSION,
    }
    in_its_unit = {name: rounded(rate * seconds, digits=3) for name, rate in rates.items()}
    if not all(SWIM_SETTINGS[name].allows(rate) for name, rate in in_its_unit.items()):
        return {}
    return {
        "place": "dish",
        "gradient": _suitable_gradient(model),
        **in_its_unit,
        "motor_hill": _MOTOR_HILL,
        "motor_half": model.a0,  # where the motor is most sensitive
        "radius": _RADIUS,
        "duration": rounded(_DURATION / seconds, digits=3),
    }


def _suitable_gradient(model: Model) -> float:
    """A rise of ln s by x lowers ln a by hill (1 - a0) x, and ln(tumbles) by motor_hill / 2 times that."""
    run_length = _SPEED / _TUMBLE_RATE
    sensitivity = model.hill * (1 - model.a0) * _MOTOR_HILL / 2
    return rounded(min(_STEERING / (sensitivity * run_length), _MOST_RISE / _RADIUS), digits=1)


def fitted_and_assumed(model: Model, held: list[str], has_omega_a: bool, time_unit: str) -> list[str]:
    """Sentences that say where each value of a fitted cell's setup comes from."""
    fitted = [name for name in ("hill", "a0", "omega_m") if name not in held]
    given = [*held, "omega_a"] if has_omega_a else held
    chosen = "T and m0" if has_omega_a else "omega_a, T and m0"
    sentences = [f"Fitted: {', '.join(fitted) or 'nothing'}."]
    if given:
        sentences.append(f"Given by you: {', '.join(given)}.")
    sentences.append(f"Assumed, so as not to matter for the recording: {chosen}.")
    if not swimming_of(model, time_unit):
        return [
            *sentences,
            "In this unit of time, E. coli's swimming is out of range. Convert it to seconds.",
        ]
    return [
        *sentences,
        f"Assumed, from E. coli: it swims at {_SPEED:g} um/s, tumbles once a second and turns at random, and "
        "its motor is half on at the fitted a0. The dish, its gradient and the duration are chosen to suit.",
        f"Lengths are in um. {clock_of(model, time_unit).reason}",
    ]
