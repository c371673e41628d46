"""Making a figure from its recipe: as a draft of what is known so far, or complete.

A recipe's `draw` asks a `DataSource` for its numbers, which worker processes compute. In a draft the source
does not wait for them, and gives NaN for those that are missing. A `Future` stands for one unfinished job.
"""

from concurrent.futures import Future
from dataclasses import replace

import numpy as np

from adaptsim.base.setting import Choice
from adaptsim.draw.chart import Chart, Panel, Span, Values
from adaptsim.paper.data_source import DataSource
from adaptsim.paper.figures.catalogue import RECIPES
from adaptsim.paper.orders import wait_for
from adaptsim.paper.parameter_line import parameter_line
from adaptsim.results.figure import Figure

DEFAULT_SEED = 0  # fixed, so that everyone gets the same figure
_NAMES = Choice(tuple(RECIPES))


def draft_figure(name: str, source: DataSource) -> tuple[Figure, list[Future]]:
    """The figure as far as it is known, and the work that is still to come. This sets that work going."""
    with source.drafting() as pending:
        figure = _drawn(name, source)
    if pending:  # its other notes would quote numbers that are not there yet
        return replace(figure, notes=[RECIPES[name].key], warnings=[]), pending
    return _with_all_in_view(figure), pending


def make_figure(name: str, source: DataSource) -> Figure:
    """The complete figure. This waits for all its work."""
    figure, pending = draft_figure(name, source)
    if not pending:
        return figure
    wait_for(pending, source.progress)
    return _with_all_in_view(_drawn(name, source))


def _drawn(name: str, source: DataSource) -> Figure:
    """Run the recipe once, and add a last note that states the parameters."""
    recipe = RECIPES[_NAMES.check("figure", name)]
    # The source adds to these two lists with every answer that it gives.
    source.warnings = []
    source.models = []
    drawing = recipe.draw(source, recipe.model)
    notes = [recipe.key, *drawing.notes]
    models = [*source.models, *drawing.models]
    if models:
        notes.append(f"Parameters: {parameter_line(models)}.")
    return Figure(recipe.name, recipe.title, recipe.notice, list(drawing.panels), notes, source.warnings)


def _with_all_in_view(figure: Figure) -> Figure:
    """A recipe chooses its axes before the numbers are known. Should a point fall outside, they give way."""
    return replace(figure, panels=[_widened(panel) for panel in figure.panels])


def _widened(panel: Panel) -> Panel:
    if not isinstance(panel, Chart):
        return panel
    x_span = panel.x_span
    y_span = panel.y_span
    for series in panel.series:
        x_span = _including(x_span, series.x, log=panel.x_log)
        y_span = _including(y_span, series.y, log=panel.y_log)
    return replace(panel, x_span=x_span, y_span=y_span)


def _including(span: Span | None, values: Values, log: bool) -> Span | None:
    if span is None:  # such an axis takes in everything by itself
        return None
    numbers = np.append(span, values)
    if log:
        numbers = numbers[numbers > 0]
    return float(np.nanmin(numbers)), float(np.nanmax(numbers))
