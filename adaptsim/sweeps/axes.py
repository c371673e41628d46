"""The keywords that `sweep` can vary, and the values that each accepts, for editors and type checkers.

They cannot be ordinary parameters of `sweep`: the order in which they are named sets the order of the rows,
and Python keeps that order only for `**keywords`. A test holds this list to the declared settings.

`sweep` computes a model at every combination of some values, and an *axis* is one keyword with its values.
The meanings are declared in model/parameters.py, model/stimuli/shapes.py and model/swimming.py.
"""

from collections.abc import Iterable
from typing import TypedDict

from adaptsim.model.stimuli.shapes import Stimulus

# One value, several, or text such as "1,2,5" or "1e2:1e6:log20". None is as if the keyword were left out.
NumberAxis = float | Iterable[float] | str | None
WholeAxis = int | Iterable[int] | str | None
WordAxis = str | Iterable[str] | None


class Axes(TypedDict, total=False):  # total=False: any of them may be left out
    """Every parameter of a model, of a changing stimulus and of a swimming cell."""

    # Of `Model`.
    s: NumberAxis
    a0: NumberAxis
    m0: NumberAxis
    beta: NumberAxis
    omega_a: NumberAxis
    omega_m: NumberAxis
    T: NumberAxis
    T_m: NumberAxis
    walls: WordAxis
    sigma: NumberAxis
    V0: NumberAxis
    units: WholeAxis
    coupling: WordAxis
    k: NumberAxis
    topology: WordAxis
    topology_seed: WholeAxis
    hill: NumberAxis

    # Of `Stimulus`. With these, each row sums up the response to a stimulus that changes in time.
    stimulus: Stimulus | WordAxis
    fold: NumberAxis
    period: NumberAxis
    onset: NumberAxis

    # Of `swim`. With any of these, each row sums up how cells swim towards food.
    place: WordAxis
    gradient: NumberAxis
    swim_speed: NumberAxis
    tumble_rate: NumberAxis
    motor_hill: NumberAxis
    motor_half: NumberAxis
    rotational_diffusion: NumberAxis
    memory: WordAxis
    radius: NumberAxis
    source_x: NumberAxis
    source_y: NumberAxis
