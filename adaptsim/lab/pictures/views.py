"""All the pictures that a screen can ask of the lab, whichever scene is in view.

A scene is one experiment, such as resting receptors or a dish of swimming cells. Sizes are in characters.
"""

from collections.abc import Sequence

from adaptsim.draw.canvas import Canvas
from adaptsim.lab.pictures.comparisons import draw_bars
from adaptsim.lab.pictures.cost_plane import draw_cost
from adaptsim.lab.state import LabState
from adaptsim.lab.traces.stack import draw_small_trace
from adaptsim.results.table import Table


class Views:
    """Draws the state of the lab as it is at the moment of the call."""

    def __init__(self, state: LabState) -> None:
        self._state = state

    def chosen(self, width: int, height: int) -> Canvas:
        """The large picture."""
        if height < 2:
            return Canvas.blank(width, height)
        return self._state.scene.draw(width, height)

    def readout(self, names: Sequence[str], width: int, height: int, response_line: bool = False) -> Canvas:
        """The table of these quantities. With `response_line`, it ends with the response to a stimulus."""
        return self._state.scene.draw_readout(names, width, height, response_line=response_line)

    def bars(self, names: Sequence[str], width: int, height: int) -> Canvas:
        """Each of these quantities as two bars: that of the pinned run, and that of the present one."""
        return draw_bars(self._state, names, width, height)

    def trace(self, view: str, width: int, height: int) -> Canvas:
        """A plot against time: `view` is "s" (stimulus), "a" (activity), "m" (methylation) or "heat"."""
        return draw_small_trace(self._state, view, width, height)

    def cost(self, width: int, height: int, sweeps: dict[str, Table]) -> Canvas:
        """The error of adaptation against the heat that it costs, with the points of these sweeps."""
        return draw_cost(self._state, sweeps, width, height)
