"""Every figure, computed from the model."""

from adaptsim.checks import Choice
from adaptsim.study.bench import Bench
from adaptsim.study.figures import beyond, cost_accuracy, introduction, pairs, working_range
from adaptsim.study.figures.figure import Figure
from adaptsim.study.workers import Workers

_ALL = [
    recipe
    for module in (introduction, working_range, cost_accuracy, pairs, beyond)
    for recipe in module.RECIPES
]
RECIPES = {recipe.name: recipe for recipe in sorted(_ALL, key=lambda recipe: not recipe.name[0].isdigit())}
NAMES = Choice(tuple(RECIPES))
DEFAULT_SEED = 0


def make_figure(name: str, bench: Bench) -> Figure:
    recipe = RECIPES[NAMES.check("figure", name)]
    bench.warnings = []
    drawing = recipe.draw(bench, recipe.model)
    notes = drawing.notes + ["Soft walls."] * (recipe.model.walls == "soft" and name != "S2")
    return Figure(recipe.name, recipe.title, recipe.notice, drawing.panels, notes, bench.warnings)


def quick_figure(name: str) -> Figure:
    with Workers() as workers:
        return make_figure(name, Bench(workers, quick=True, seed=DEFAULT_SEED))
