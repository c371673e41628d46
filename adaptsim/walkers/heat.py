"""The account of the heat that each walker has given to its surroundings.

A walker is one random copy of the model. Its activity a and its methylation m each have their own
surroundings, or *bath*. With u = a - a0, the distance of a from its setpoint, and G the activity that m and
the stimulus call for, `model/heat.py` shows that

    heat = the fall of the `energies` + multiples of the areas -integral(u dm) and -integral(u dG)

Energies depend only on where a walker is, so only the areas need summing in every step. Heats and energies
are indexed [bath, walker], with the bath of a first.
"""

import numpy as np

from adaptsim.model.heat import heat_from_areas
from adaptsim.model.parameters import Model

BATH_OF_A = 0
BATH_OF_M = 1
BATHS = 2


class HeatAccount:
    """The heat under one model. Another model has other energies, and opens a new account."""

    def __init__(self, heats: np.ndarray, energies: np.ndarray, rows: int) -> None:
        """Open with the `heats` so far, at the present `energies`.

        The stepper adds to the `rows` of `sums`: first the two areas, and then any sums that serve to
        lower the noise (`step/step_sums.py`). The opening balance is the heats plus the energies.
        """
        walkers = heats.shape[1]
        self.sums = np.zeros((rows, walkers))
        self._opening = heats  # taken over and not copied, since a million walkers make each array count
        self._opening += energies

    def heats(self, model: Model, energies: np.ndarray) -> np.ndarray:
        """The heats so far, for walkers that now have these energies."""
        by_areas_a, by_areas_m = heat_from_areas(model, area_m=self.sums[0], area_G=self.sums[1])
        heats = self._opening - energies
        heats[BATH_OF_A] += by_areas_a
        heats[BATH_OF_M] += by_areas_m
        return heats

    def discount_stimulus(self, model: Model, walkers: slice, area_G: np.ndarray) -> None:
        """Some of the area of G was swept by a changing stimulus. m did not move, so that is not its heat."""
        _, not_heat_of_m = heat_from_areas(model, area_m=0.0, area_G=area_G)
        self._opening[BATH_OF_M, walkers] -= not_heat_of_m
