"""The public names. Here the functions gain what people want of them: files by name, warnings, a bar."""

import os
import sys
import warnings
from collections.abc import Callable
from contextlib import ExitStack
from functools import wraps
from typing import Any, TypeVar, cast

from adaptsim import theory as theory
from adaptsim.base.checks import InputError as InputError
from adaptsim.base.checks import check_names, check_type
from adaptsim.base.disk import as_path, write_text
from adaptsim.base.progress import Progress, checked_progress
from adaptsim.draw.progress import ProgressBar
from adaptsim.draw.svg import slide_svg
from adaptsim.exact.discrete import solve_discrete as solve_discrete
from adaptsim.exact.steady import fokker_planck
from adaptsim.experiments.course import time_course as courses
from adaptsim.experiments.steady import simulate as steady_state
from adaptsim.experiments.swim import run as swimming
from adaptsim.files import save_load
from adaptsim.files.setup import Setup as Setup
from adaptsim.fitting import fit as fitting
from adaptsim.fitting.recordings import read_recording
from adaptsim.model.parameters import Model as Model
from adaptsim.model.stimuli.shapes import SHAPES
from adaptsim.model.stimuli.shapes import Stimulus as Stimulus
from adaptsim.results.estimate import Estimate as Estimate
from adaptsim.results.figure import Figure
from adaptsim.results.result import Drawable, Result
from adaptsim.results.result import ResultWarning as ResultWarning
from adaptsim.sweeps import sweep as sweeping
from adaptsim.sweeps.workers import Workers
from adaptsim.walkers.ensemble import Ensemble as Ensemble
from adaptsim.walkers.settings import SETTINGS

Function = TypeVar("Function", bound=Callable[..., Any])


def _for_people(function: Function, name: str = "") -> Function:
    """progress=True draws a bar, and the result's warnings are issued."""
    name = name or function.__name__

    @wraps(function)
    def call(*arguments: Any, **options: Any) -> Any:
        with ExitStack() as stack:
            if isinstance(wanted := options.get("progress"), bool):
                options["progress"] = (
                    stack.enter_context(ProgressBar(name, asked_for=True)) if wanted else None
                )
            result = function(*arguments, **options)
        for text in result.doubts() if isinstance(result, Result) else []:
            warnings.warn(text, ResultWarning, stacklevel=2)
        return result

    call.__module__, call.__name__, call.__qualname__ = "adaptsim", name, name  # where pickle will look
    return cast(Function, call)


@wraps(courses.time_course)
def _time_course(model: Model, stimulus: Any = "step", **options: Any) -> courses.TimeCourse:
    named = isinstance(stimulus, str) and stimulus.strip().lower() not in SHAPES
    if isinstance(stimulus, os.PathLike) or (named and ("." in stimulus or os.path.exists(stimulus))):
        columns = {role: options.pop(f"{role}_column", None) for role in ("time", "stimulus", "activity")}
        stimulus = read_recording(stimulus, columns)
    return courses.time_course(model, stimulus, **options)


def _figure(
    name: str | int,
    *,
    quick: bool = False,
    seed: int | None = None,
    jobs: int | None = None,
    progress: Progress | bool | None = None,
    **unknown: Any,
) -> Figure:
    """One of the paper's figures, or of ours, such as "3a". `quick` has fewer, rougher points."""
    from adaptsim.paper.data_source import DataSource
    from adaptsim.paper.figures.making import DEFAULT_SEED, make_figure

    check_names(unknown, ("quick", "seed", "jobs", "progress"), "argument")
    check_type("quick", quick, bool, "True or False")
    with Workers(jobs) as workers:
        source = DataSource(workers, quick, DEFAULT_SEED if seed is None else SETTINGS["seed"].check(seed))
        source.progress = checked_progress(progress)
        return make_figure(str(name), source)


simulate = _for_people(steady_state.simulate)
solve = _for_people(fokker_planck.solve)
time_course = _for_people(_time_course)
swim = _for_people(swimming.swim)
fit = _for_people(fitting.fit)
sweep = _for_people(sweeping.sweep)
figure = _for_people(_figure, "figure")
load = _for_people(save_load.load)


def save(result: Any, path: Any, *, overwrite: bool = False) -> None:
    """Save a result as .json or .csv, or its picture as .svg; a `Setup`, `Model` or fit as .toml."""
    save_load.save(result, as_path(path), overwrite)


def plot(
    result: Any, y: str | None = None, x: str | None = None, *, out: Any = None, overwrite: bool = False
) -> None:
    """Draw any result, in the terminal or in a notebook; or save the picture in `out`, as SVG.

    Of a table, draw the column y against x, and of a course or a swim the curve y. For a sweep of steady
    states, y defaults to the dissipation.
    """
    if not isinstance(result, Drawable):
        raise InputError(f"This {type(result).__name__} has no picture. Give a result, a table or a figure.")
    picture = result.plotted(y, x)
    notebook = sys.modules.get("IPython")
    if out is not None:
        if as_path(out).suffix.lower() != ".svg":
            raise InputError(f"A picture is saved as SVG. End the name {out} in .svg.")
        write_text(as_path(out), slide_svg(picture), overwrite)
    elif notebook and hasattr(notebook.get_ipython(), "kernel"):
        drawn = slide_svg(picture)
        sys.modules["IPython.display"].display(
            {"image/svg+xml": drawn, "text/plain": picture.title}, raw=True
        )
    else:
        from adaptsim.draw.palette import Palette
        from adaptsim.draw.panels import print_panels  # only now, since plotext is slow to load

        print_panels(picture.panels, Palette.of(sys.stdout))
