"""`sweep`: a table of results over any model parameters.

It plans the points (plan.py), takes over the rows of an earlier run (resuming.py), has the others computed
(workers.py), and keeps each as it finishes, in memory (collection.py) and in the file (journal.py).

A *point* is one combination of the values, and becomes one row. To *solve* it is to compute the receptor's
probability distribution directly. To *simulate* it is to average over many random copies, the walkers.
"""

import os
from concurrent.futures import Executor
from contextlib import nullcontext
from typing import Unpack

from adaptsim.base.checks import InputError, check_names, check_type
from adaptsim.base.disk import as_path
from adaptsim.base.progress import Progress, checked_progress
from adaptsim.files.setup import INPUTS
from adaptsim.model.parameters import Model, check_model
from adaptsim.results.result import Interrupted
from adaptsim.results.table import Table
from adaptsim.results.table_kinds import SweepTable
from adaptsim.sweeps.axes import Axes
from adaptsim.sweeps.collection import Collection
from adaptsim.sweeps.journal import Journal
from adaptsim.sweeps.plan import plan_sweep
from adaptsim.sweeps.point import METHOD, compute_row
from adaptsim.sweeps.resuming import finished_rows
from adaptsim.sweeps.workers import JOBS, as_finished, executor_for

# The valid keywords, from which the nearest is suggested for a misspelt one.
_KEYWORDS = [*INPUTS, "method", "jobs", "executor", "out", "resume", "overwrite"]


def sweep(
    model: Model,
    *,
    method: str = "auto",
    walkers: int | None = None,
    dt: float | None = None,
    duration: float | None = None,
    burn_in: float | None = None,
    precision: float | None = None,
    seed: int | None = None,
    noise: str | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    out: str | os.PathLike[str] | None = None,
    resume: bool = False,
    overwrite: bool = False,
    progress: Progress | bool | None = None,
    **axes: Unpack[Axes],
) -> Table:
    """One row for each combination of the given parameter values; the last one named varies fastest.

    The `axes` are parameters of the model, each with a sequence of values, or with text such as
    s="1e2:1e6:log20". With a `stimulus`, rows summarise time courses, and `fold`, `period` and `onset` can be
    swept too. With any keyword of the swimmer and its place, such as `gradient`, they are swims.

    The `method` "auto" solves a steady state where it can, and simulates otherwise. The settings from
    `walkers` to `noise` are those of `simulate`. They apply to every simulated row, and each such row gets
    its own seed from `seed`.

    `out` names a CSV or JSON file that receives rows as they finish; `resume` completes such a file.
    Any `executor` can stand in for the `jobs` local processes. One job runs in this process.
    """
    check_model(model)
    check_names(axes, _KEYWORDS, "parameter")
    _check_options(jobs, executor, resume=resume, overwrite=overwrite, has_file=out is not None)
    report = checked_progress(progress)  # a function, to be called with the share that is done
    settings = {
        "walkers": walkers,
        "dt": dt,
        "duration": duration,
        "burn_in": burn_in,
        "precision": precision,
        "seed": seed,
        "noise": noise,
    }
    plan = plan_sweep(model, METHOD.check(method), dict(axes), settings)

    path = None if out is None else as_path(out)
    earlier = finished_rows(path, plan) if path and resume and path.exists() else SweepTable([], [])
    rows = Collection(plan, earlier)
    journal = Journal(path, rows.table(), len(plan.points), overwrite or resume) if path else None
    try:
        calls = len(plan.points) - len(rows)
        pool = nullcontext(executor) if executor else executor_for(jobs, calls)  # the user's is left open
        with pool as workers:
            _complete(rows, workers, journal, report)
    except KeyboardInterrupt:
        raise Interrupted(rows.table()) from None  # still a KeyboardInterrupt, but with the rows so far
    finally:
        if journal:
            journal.close(rows.table())
    return rows.table()


def _check_options(
    jobs: int | None, executor: Executor | None, *, resume: bool, overwrite: bool, has_file: bool
) -> None:
    JOBS.check(jobs)
    check_type("resume", resume, bool, "True or False")
    if executor is not None:
        check_type("executor", executor, Executor, "a ProcessPoolExecutor, or client.get_executor() in Dask")
        if jobs is not None:
            raise InputError(
                "jobs has no effect with an executor, which has its own size. Give only one of them."
            )
    if resume and not has_file:
        raise InputError("resume needs the file to complete. Name it with --out (out=...).")
    if resume and overwrite:
        raise InputError("resume keeps a file and overwrite replaces it. Give only one of them.")


def _complete(rows: Collection, workers: Executor, journal: Journal | None, report: Progress) -> None:
    """Compute the rows that are missing."""
    missing = rows.missing_points()
    finished_before = len(rows)

    def report_share_done() -> None:
        report((len(rows) - finished_before) / len(missing))

    if missing:
        report_share_done()  # at once, since with one job the next report waits for a whole row
    for found in as_finished(workers, compute_row, missing, report_share_done):
        row = rows.add(found)
        if journal:
            journal.add(row)
