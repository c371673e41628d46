"""Making a figure from its recipe: as a draft of what is known so far, or complete.

A recipe's `draw` asks a `DataSource` for its numbers, which worker processes compute. In a draft the source
does not wait for them, and gives NaN for those that are missing. A `Future` stands for one unfinished job.
"""

from concurrent.futures import Future
from dataclasses import replace

from adaptsim.base.setting import Choice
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
    if pending:  # its notes would quote numbers that are not there yet
        figure = replace(figure, notes=[], warnings=[])
    return figure, pending


def make_figure(name: str, source: DataSource) -> Figure:
    """The complete figure. This waits for all its work."""
    figure, pending = draft_figure(name, source)
    if not pending:
        return figure
    wait_for(pending, source.progress)
    return _drawn(name, source)


def _drawn(name: str, source: DataSource) -> Figure:
    """Run the recipe once, and add a last note that states the parameters."""
    recipe = RECIPES[_NAMES.check("figure", name)]
    # The source adds to these two lists with every answer that it gives.
    source.warnings = []
    source.models = []
    drawing = recipe.draw(source, recipe.model)
    notes = list(drawing.notes)
    models = [*source.models, *drawing.models]
    if models:
        notes.append(f"Parameters: {parameter_line(models)}.")
    return Figure(recipe.name, recipe.title, recipe.notice, list(drawing.panels), notes, source.warnings)
