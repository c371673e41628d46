"""Every figure, computed from the model. catalogue.py lists them, and making.py makes one."""

from adaptsim.paper.figures.catalogue import RECIPES
from adaptsim.paper.figures.making import DEFAULT_SEED, draft_figure, make_figure

__all__ = ["DEFAULT_SEED", "RECIPES", "draft_figure", "make_figure"]
