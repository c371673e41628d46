"""The time step of swimming cells, and the kind of number that they are stepped in.

A cell's *receptor* has a fast activity a, with the rate omega_a, and a slow methylation m. The *bias* of a
step is the relative error that it causes, before the extrapolation to dt = 0. `default_step` keeps that of a
receptor at rest within a bound. The rules of thumb here are checked by `tests/benchmarks/swims.py`.
"""

import math

import numpy as np

from adaptsim.model.forces import feedback, slope
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.shapes import LARGEST_S
from adaptsim.model.swimming import Swimming
from adaptsim.walkers.forecast.step_size import default_step

_RECEPTOR_BIAS = 0.006  # that the step may cause in the receptor
_STEPS_PER_TURN = 25  # between two tumbles, or while a heading is forgotten
_STEPS_PER_CHANGE = 40  # while hill * ln s, which is what the receptor responds to, changes by 1
_CHANGES_PER_RADIUS = 5  # a fifth of a dish's radius counts as such a change too
_MOST_LOG_STIMULUS = 50  # far beyond the range of any receptor, and far from overflow
_MOST_STRETCH = 2  # times the usual step; beyond this, the coarse ensemble loses sight of a
_SLOWEST_A = 1e-6  # the least omega_a that a model accepts

# A swim is good to a few parts in a thousand, and so can stay in float32 for colder receptors than a steady
# state can. It needs this many *grains*, rounding errors of hill * m, in a kick and in the layer at a wall.
_LEAST_GRAINS = 20
_LEAST_RELAXATION = 1e-3  # omega_a dt: float32 holds 1 - omega_a dt to four digits of this


def swimming_step(model: Model, swimming: Swimming) -> float:
    """The longest step in which a cell seldom tumbles, and hardly changes its heading, place or stimulus."""
    return min(
        _for_receptor(swimming.receptor(model), swimming, _RECEPTOR_BIAS), _for_swimming(model, swimming)
    )


def step_of_a_swim(model: Model, swimming: Swimming, duration: float) -> float:
    """As `swimming_step`, but stretched where only a is fast, and m and the heading are slow.

    That is for reflecting walls in the open. In a dish, it would widen the error bar of the heat.
    """
    usual = swimming_step(model, swimming)
    if swimming.in_dish or model.walls != "reflect":
        return usual
    receptor = swimming.receptor(model)
    # The forecast bias is in proportion to omega_a. So this keeps its bound, and only follows a less closely.
    with_slower_a = receptor.replace(omega_a=max(model.omega_a / _MOST_STRETCH, _SLOWEST_A))
    stretched = min(
        _for_receptor(with_slower_a, swimming, _RECEPTOR_BIAS / _MOST_STRETCH),
        _for_swimming(model, swimming),
        _for_the_lag(receptor, swimming, duration),
    )
    return max(usual, stretched)


def _for_receptor(receptor: Model, swimming: Swimming, bias: float) -> float:
    log_range = swimming.gradient * swimming.radius  # the change of ln s over one radius
    felt = [receptor.s * math.exp(min(log_s, _MOST_LOG_STIMULUS)) for log_s in (-log_range, 0, log_range)]
    return min(default_step(receptor.replace(s=min(s, LARGEST_S)), bias) for s in felt)


def _for_swimming(model: Model, swimming: Swimming) -> float:
    changes_per_length = model.hill * swimming.gradient
    if swimming.in_dish:
        changes_per_length = max(changes_per_length, _CHANGES_PER_RADIUS / swimming.radius)
    changes_per_time = swimming.swim_speed * changes_per_length
    turns_per_time = max(swimming.tumble_rate, swimming.rotational_diffusion)
    return 1 / max(_STEPS_PER_TURN * turns_per_time, _STEPS_PER_CHANGE * changes_per_time)


def _for_the_lag(receptor: Model, swimming: Swimming, duration: float) -> float:
    """As a lags behind a changing stimulus, it gives off heat. A step adds (omega_a dt)^2 / 12 of that.

    Beside the heat of adapting, it is about g q / omega_a, where g is the slope of G and q the rate of turns.
    It counts for more in a swim that is too short for m to adapt.
    """
    adapting = receptor.omega_m * feedback(receptor, receptor.a0) * duration
    if adapting <= 0:
        return 0.0
    turns_per_time = swimming.tumble_rate + swimming.rotational_diffusion
    share_of_heat = (slope(receptor, receptor.a0) + 1 / adapting) * turns_per_time / receptor.omega_a
    return math.sqrt(12 * _RECEPTOR_BIAS / share_of_heat) / receptor.omega_a


def float32_will_do(model: Model, dt: float) -> bool:
    """Whether its rounding is lost in the noise of the receptor. It is about three times as fast."""
    grain = float(np.finfo(np.float32).eps) * max(1, model.m0) * max(1, model.hill)
    smaller_kick = math.sqrt(2 * min(model.Delta_a, model.Delta_m) * dt)
    finest_length = min(smaller_kick, model.T, model.T_m)  # a layer is about as thick as the temperature
    is_coarse_enough = finest_length > _LEAST_GRAINS * grain and model.omega_a * dt > _LEAST_RELAXATION
    return is_coarse_enough and model.walls == "reflect"
