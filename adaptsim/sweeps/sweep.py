"""`sweep`: a table of results over any model parameters."""

import hashlib
import json
import math
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import replace
from itertools import product
from typing import Any

from adaptsim.base.checks import InputError, check_names, check_type
from adaptsim.base.disk import as_path
from adaptsim.base.documents import VERSION
from adaptsim.base.progress import Progress, checked_progress
from adaptsim.exact.steady.fokker_planck import check_solvable, solvable
from adaptsim.files.setup import INPUTS, Setup
from adaptsim.model.parameters import Model, check_model, overridden
from adaptsim.model.stimuli.recording import Recording
from adaptsim.model.stimuli.shapes import Stimulus
from adaptsim.model.swimming import Swimming
from adaptsim.results.result import Interrupted
from adaptsim.results.rows import Row
from adaptsim.results.table import Table
from adaptsim.results.table_kinds import SweepTable
from adaptsim.sweeps.journal import Journal, finished_rows
from adaptsim.sweeps.point import METHOD, Point, columns_of, compute_row
from adaptsim.sweeps.ranges import axis_values, check_points
from adaptsim.sweeps.workers import JOBS, Workers, as_finished
from adaptsim.walkers.forecast.step_size import check_stable
from adaptsim.walkers.settings import SETTINGS, check_enough_walkers, check_size, child_seed, draw_seed

_BOOKKEEPING = ("method", *SETTINGS, "warnings", "row", "sweep_seed", "format_version", "sweep_id")


def sweep(
    model: Model,
    *,
    method: str = "auto",
    jobs: int | None = None,
    executor: Executor | None = None,
    out: Any = None,
    resume: bool = False,
    overwrite: bool = False,
    progress: Progress | bool | None = None,
    **axes_and_settings: Any,
) -> Table:
    """One row for each combination of the given parameter values; the last one named varies fastest.

    Values are sequences, or text such as s="1e2:1e6:log20". The settings of `simulate` apply to every
    simulated row, and each such row gets its own seed from `seed`. With a `stimulus`, rows summarise time
    courses, and `fold` and `period` can be swept too. With any keyword of `swim`, such as `gradient`,
    they are swims.
    `out` names a CSV or JSON file that receives rows as
    they finish; `resume` completes such a file. Any `executor` can stand in for the `jobs` local processes.
    """
    check_model(model)
    check_names(
        axes_and_settings, [*INPUTS, "method", "jobs", "executor", "out", "resume", "overwrite"], "parameter"
    )
    _check_options(jobs, executor, out, resume, overwrite)
    notify = checked_progress(progress)
    points, seed = _plan(model, METHOD.check(method), axes_and_settings)
    identity, path = _identity(points), None if out is None else as_path(out)

    earlier = (
        finished_rows(path, identity, points, seed) if path and resume and path.exists() else Table([], [])
    )
    seed = earlier[0]["sweep_seed"] if earlier else draw_seed() if seed is None else seed
    points = [_seeded(point, seed) for point in points]
    columns = [*columns_of(points), *_BOOKKEEPING]
    columns[-4:-4] = [name for name in earlier.columns if name not in columns]  # the user's own columns
    rows: dict[int, Row] = {}

    def keep(row: Row) -> Row:
        point = points[row["row"]]
        row = (
            row
            | point.inputs()
            | point.settings
            | {"sweep_seed": seed, "format_version": VERSION, "sweep_id": identity}
        )
        rows[point.index] = {name: row.get(name) for name in columns}
        return rows[point.index]

    def table() -> Table:
        own = [name for name in columns if name in getattr(earlier, "own_columns", ())]
        return SweepTable(columns, [rows[index] for index in sorted(rows)], earlier.note, own)

    def report() -> None:
        notify((len(rows) - kept) / max(len(points) - kept, 1))

    for row in earlier:
        keep(row)
    kept, missing = len(rows), [point for point in points if point.index not in rows]
    journal = Journal(path, table(), len(points), overwrite or resume) if path else None
    try:
        with nullcontext(executor) if executor else Workers(jobs) as pool:
            for row in as_finished(pool, compute_row, missing, report):
                row = keep(row)
                if journal:
                    journal.add(row)
    except KeyboardInterrupt:
        raise Interrupted(table()) from None
    finally:
        if journal:
            journal.close(table())
    return table()


def _check_options(jobs: Any, executor: Any, out: Any, resume: bool, overwrite: bool) -> None:
    JOBS.check(jobs)
    check_type("resume", resume, bool, "True or False")
    if executor is not None:
        check_type("executor", executor, Executor, "a ProcessPoolExecutor, or client.get_executor() in Dask")
        if jobs is not None:
            raise InputError(
                "jobs has no effect with an executor, which has its own size. Give only one of them."
            )
    if resume and out is None:
        raise InputError("resume needs the file to complete. Name it with --out (out=...).")
    if resume and overwrite:
        raise InputError("resume keeps a file and overwrite replaces it. Give only one of them.")


def _plan(model: Model, method: str, given: dict[str, Any]) -> tuple[list[Point], int | None]:
    """Every point, checked before any work starts, and the seed if one was given."""
    given = {name: value for name, value in given.items() if value is not None}
    if isinstance(given.get("stimulus"), Stimulus):
        given = given.pop("stimulus").to_dict() | given
    settings = {name: given.pop(name) for name in SETTINGS if name in given}
    axes = {name: axis_values(INPUTS[name], values) for name, values in given.items()}
    fixed = {name: values[0] for name, values in axes.items() if len(values) == 1}
    varied = {name: values for name, values in axes.items() if name not in fixed}
    check_points(math.prod(map(len, axes.values())))
    seed, base, points = SETTINGS["seed"].check(settings.pop("seed", None)), model.given(), []
    if not isinstance(model.topology, str):
        base["topology"] = model.topology  # already checked
    for index, values in enumerate(product(*varied.values())):
        setup = Setup.from_values(
            overridden(overridden(base, fixed) | settings, dict(zip(varied, values, strict=True)))
        )
        assert not isinstance(setup.stimulus, Recording)  # no axis holds one
        swimming = Swimming(**setup.swimming) if setup.swimming else None
        if swimming and method == "solve":
            raise InputError("Swimming cells can only be simulated. Leave the method out.")
        if method == "solve" or (
            method == "auto" and solvable(setup.model) and not (setup.stimulus or swimming)
        ):
            check_solvable(setup.model)
            lasts = {
                name: value for name, value in setup.settings.items() if name == "duration" and setup.stimulus
            }
            points.append(Point(index, setup.model, "solve", lasts, setup.stimulus))
            continue
        check_enough_walkers(setup.settings.get("walkers"))
        check_size(setup.model, setup.settings.get("walkers", 0))
        check_stable(setup.model, setup.settings.get("dt", 0))
        points.append(Point(index, setup.model, "simulate", setup.settings, setup.stimulus, swimming))
    return points, seed


def _seeded(point: Point, seed: int) -> Point:
    if point.method == "solve":
        return point
    return replace(point, settings=point.settings | {"seed": child_seed(seed, point.index)})


def _identity(points: list[Point]) -> str:
    """A fingerprint of the sweep. Later releases must compute the same one, or resuming would break."""
    digest = hashlib.sha256()
    for point in points:
        setup = Setup(
            point.model, point.settings, point.stimulus, point.swimming.to_dict() if point.swimming else {}
        )
        digest.update(json.dumps([point.method, setup.values()], sort_keys=True).encode())
    return "id" + digest.hexdigest()[:12]  # letters first, so that no spreadsheet takes it for a number
