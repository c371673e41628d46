"""Solving for the exact values in another process, one job at a time, while the lab runs on.

A job is one call of the solver, such as for the steady state of a model (exact_values.py). This class itself
runs in the screen's thread: at each `await`, `solve` steps aside and lets the lab go on.
"""

import asyncio
from collections.abc import Callable

from adaptsim.base.checks import InputError
from adaptsim.lab.exact_values import ExactValues, Job, carry_out
from adaptsim.sweeps.workers import Workers

_SLIDER_AT_REST = 0.15  # seconds; the models that a slider only passes through are not worth solving


class BackgroundSolver:
    """Hands its answers to `exact`. `wanted` says which jobs are needed now, the most urgent first."""

    def __init__(self, exact: ExactValues, wanted: Callable[[], list[Job]]) -> None:
        self._exact = exact
        self._wanted = wanted
        self._worker = Workers(1)
        self._busy = False

    def take_job(self) -> Job | None:
        """The next one to `solve`; None while another is under way, or if nothing is missing."""
        jobs = [] if self._busy else self._wanted()
        if not jobs:
            return None
        self._busy = True
        return jobs[0]

    async def solve(self, job: Job) -> None:
        """Wait a moment, and if the job is still wanted, have the other process do it."""
        await asyncio.sleep(_SLIDER_AT_REST)
        if job in self._wanted():
            try:
                answer = await asyncio.wrap_future(self._worker.submit(carry_out, job))
            except InputError:  # the worker itself has failed
                answer = None
            self._exact.keep(job, answer)
        self._busy = False

    def terminate(self) -> None:
        self._worker.terminate()
