"""Driving the lab through Textual's pilot.

Left to itself, the pilot sleeps after each key until the processor seems idle, and the screen is painted many
times meanwhile. Here it waits only for the work that is pending, and the screen is painted when it is read,
after each `press`, and at the end of each `run_test`.
"""

import asyncio
from contextlib import asynccontextmanager
from functools import wraps

import pytest
from textual._context import active_app
from textual.app import App
from textual.pilot import Pilot
from textual.screen import Screen

import adaptsim as ad
from adaptsim.lab.pacing import FRAME
from adaptsim.sweeps.workers import Workers
from adaptsim.tui.app import AdaptsimApp

_MOST_TURNS = 5000  # of the event loop: a lab that runs on may never leave it idle


def piloted(test):
    """Lets pytest run an async test."""

    @wraps(test)
    def run(*arguments, **named):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("textual.app.wait_for_idle", _finish_pending_work)
            patch.setattr("textual.pilot.wait_for_idle", _finish_pending_work)
            patch.setattr(Screen, "_compositor_refresh", _skip_painting)
            patch.setattr(Pilot, "press", _press_and_paint)
            patch.setattr(AdaptsimApp, "run_test", _run_and_paint)
            asyncio.run(test(*arguments, **named))

    return run


async def _finish_pending_work(*limits):
    """Until every message is handled, the screen is laid out, and what waited for that has been called."""
    app = active_app.get()
    for _ in range(_MOST_TURNS):
        await asyncio.sleep(0)
        if asyncio.get_running_loop()._ready:  # other tasks can go on
            continue
        if not app.is_running or app._exit:
            return
        screen = app.screen
        if app._batch_count or not (screen._layout_required or screen._scroll_required or screen._callbacks):
            return
        screen._on_timer_update()


def _skip_painting(screen):
    screen._dirty_widgets.clear()
    screen._compositor._dirty_regions.clear()
    screen.app._update_mouse_over(screen)


def _paint(app):
    """So that a fault in drawing fails the test, even if it never reads the screen."""
    if app.is_running and not app._exit:
        screen_text(app)


async def _press_and_paint(pilot, *keys, press=Pilot.press):
    await press(pilot, *keys)
    _paint(pilot.app)


@asynccontextmanager
async def _run_and_paint(app, **options):
    async with App.run_test(app, **options) as pilot:
        await _finish_pending_work()
        yield pilot
        _paint(app)


class _SharedSolver:
    """One worker process for the labs of all tests, which does each job only once."""

    def __init__(self):
        self._worker = Workers(1)
        self._futures = {}

    def submit(self, function, job):
        if job not in self._futures or self._futures[job].cancelled():
            self._futures[job] = self._worker.submit(function, job)
        return self._futures[job]

    def terminate(self):
        """It ends with Python."""


_SOLVER = _SharedSolver()


def paused_app(model=None, **options):
    """Time passes only when the test says so, which makes it repeatable."""
    app = AdaptsimApp(ad.Setup(model or ad.Model(s=30), {"seed": 1, "walkers": 1024}), **options)
    app.state.paused = True
    app.lab._solver._worker = _SOLVER
    return app


def screen_text(app):
    return "\n".join(strip.text for strip in app.screen._compositor.render_strips())


async def until(pilot, condition):
    """Wait for up to half a minute, which only a very busy machine needs."""
    for _ in range(600):
        if condition():
            return
        await asyncio.sleep(FRAME)
    raise AssertionError(f"It never happened:\n{screen_text(pilot.app)}")


async def shows(pilot, text):
    await until(pilot, lambda: text in screen_text(pilot.app))


def let_pass(app, duration, done=lambda: False):
    """Move the resting walkers on by this much model time, or until `done`, without waiting for frames."""
    live = app.state.live
    live.advance(0)
    end = live.ensemble.time + duration
    while live.ensemble.time < end and not done():
        live.advance(0.2)
        app.state.collect()
        app.lab.lesson_panel.observe()
    app.lab.touch()
