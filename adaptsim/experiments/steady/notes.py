"""Notes that say why an uncertainty is far wider than the walkers' scatter, and what would halve it.

The remedy is found by asking the forecast of `blind_spots.py` about ever larger runs.

*Walkers* are the simulated copies of the model, and m is their slow variable, the methylation. Beside their
`scatter`, an `Average` (trust.py) has two allowances in its uncertainty. `rare` is for values of m that too
few walkers visit, and more walkers would narrow it. `start` is for what they still remember of their start,
and a longer *burn-in*, the time before measuring begins, would narrow it.

A `Sampling` describes a run: its walkers, burn-in and duration. There is a `Forecast` for the `plain`
average, and one for the `controlled` average, from which control variates have taken some of the noise.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from adaptsim.base.digits import roughly
from adaptsim.experiments.steady.trust import Average, least_noise
from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate
from adaptsim.results.quantities import QUANTITIES
from adaptsim.walkers.forecast.blind_spots import Forecast, Sampling, blind_spots
from adaptsim.walkers.forecast.relaxation import relaxation_time

_WORTH_A_NOTE = 2.0  # the allowances must be this many times the scatter
_MOST_DOUBLINGS = 10  # nobody would wait for a run that is over a thousand times as large
_OUT_OF_REACH = "Only a far larger run would narrow it; for one unit, use solve."


def widening_notes(
    model: Model, sampling: Sampling, averages: dict[str, Average], stated: dict[str, Estimate]
) -> list[str]:
    """At most one note for each allowance.

    `averages` are those of the walkers with the shorter time step, and `stated` the estimates that the user
    sees.
    """
    widened = [name for name in QUANTITIES if name in averages and _is_wide(averages[name], stated[name])]
    by_rare_states = {name: averages[name] for name in widened if averages[name].rare > averages[name].start}
    by_the_start = {name: averages[name] for name in widened if name not in by_rare_states}
    notes = []
    if by_rare_states:
        notes.append(
            "m has a long tail or a second state, which too few walkers visit in a run of this size. What "
            f"they may have missed makes up most of the uncertainty of: {_in_words(by_rare_states)}. "
            + _more_walkers(model, sampling, by_rare_states)
        )
    if by_the_start:
        notes.append(
            "Some walkers stay for long in a state of m that few others reach, so their number still depends "
            f"on how they were started. That makes up most of the uncertainty of: {_in_words(by_the_start)}. "
            + _longer_burn_in(model, sampling, by_the_start)
        )
    return notes


def _is_wide(average: Average, stated: Estimate) -> bool:
    allowance = math.hypot(average.rare, average.start)
    return allowance > _WORTH_A_NOTE * average.scatter and allowance > stated.uncertainty / 2


def _in_words(averages: dict[str, Average]) -> str:
    return ", ".join(QUANTITIES[name] for name in averages)


def _more_walkers(model: Model, sampling: Sampling, averages: dict[str, Average]) -> str:
    """How many walkers to use. A longer run is no remedy: a second state may take too long to reach."""
    for doublings in range(1, _MOST_DOUBLINGS + 1):
        larger = replace(sampling, walkers=sampling.walkers * 2**doublings)
        if _halves_all(model, larger, averages, least_noise):
            return f"About {larger.walkers} walkers, for the same duration, should at least halve it."
    return _OUT_OF_REACH


def _longer_burn_in(model: Model, sampling: Sampling, averages: dict[str, Average]) -> str:
    burn_in = max(sampling.burn_in, relaxation_time(model))
    for doublings in range(1, _MOST_DOUBLINGS + 1):
        longer = replace(sampling, burn_in=burn_in * 2**doublings)
        if _halves_all(model, longer, averages, lambda forecast: forecast.start):
            return f"A burn-in of about {roughly(longer.burn_in)} should halve that part."
    return _OUT_OF_REACH


def _halves_all(
    model: Model, sampling: Sampling, averages: dict[str, Average], part: Callable[[Forecast], float]
) -> bool:
    """Whether this part of the forecast for such a run is under half of each present uncertainty."""
    spots = blind_spots(model, sampling)
    for name, average in averages.items():
        forecast = spots[name].controlled if average.controlled else spots[name].plain
        if part(forecast) > average.estimate.uncertainty / 2:
            return False
    return True
