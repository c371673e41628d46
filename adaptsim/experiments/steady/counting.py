"""An observer that fills a histogram over a whole run.

The driver (driver.py) calls `look` at every sample. An ensemble is many *walkers*, the simulated copies of
the model. Their coordinates are the activity "a" and the methylation "m"; "a2" is that of the second
receptor.
"""

from adaptsim.draw.chart import Span
from adaptsim.model.resting import extent
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.histogram import Histogram, coordinate, covering_span

_BINS = 80  # along each axis; a whole run has enough counts to fill so many
# The histogram reaches beyond the walkers' first spread by this share of it on each side, since over time the
# outermost walkers go further.
_ROOM = 0.15


class Counting:
    """Counts the walkers on the plane of two coordinates, such as "a" and "m", or "a1" and "a2"."""

    def __init__(self, ensemble: Ensemble, x: str, y: str) -> None:
        self._ensemble = ensemble
        self.histogram = Histogram.empty(x, y, _BINS, (self._roomy_span(x), self._roomy_span(y)))

    def look(self, interval: float) -> None:
        self.histogram.add(self._ensemble.a, self._ensemble.m)

    def _roomy_span(self, name: str) -> Span:
        """Limits for a coordinate that leave the walkers room to move, but end at the walls."""
        ensemble = self._ensemble
        low, high = covering_span(coordinate(name, ensemble.a, ensemble.m), _ROOM)
        variable = name[0]  # "a" of "a2"
        floor, ceiling = extent(ensemble.model, variable)  # the interval that the walls allow
        overlaps_the_box = floor < high and low < ceiling
        if not overlaps_the_box:
            return low, high
        return max(low, floor), min(high, ceiling)
