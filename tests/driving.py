"""Driving the lab through Textual's pilot."""

import asyncio
from functools import wraps

import adaptsim as ad
from adaptsim.tui.app import AdaptsimApp


def piloted(test):
    """Lets pytest run an async test."""

    @wraps(test)
    def run(*arguments, **named):
        asyncio.run(test(*arguments, **named))

    return run


def paused_app(model=None, **options):
    """Time passes only when the test says so, which makes it repeatable."""
    app = AdaptsimApp(ad.Setup(model or ad.Model(s=30), {"seed": 1, "walkers": 1024}), **options)
    app.state.paused = True
    return app


def screen_text(app):
    return "\n".join(strip.text for strip in app.screen._compositor.render_strips())


async def until(pilot, condition):
    """Wait for up to half a minute, which only a very busy machine needs."""
    for _ in range(1200):
        if condition():
            return
        await asyncio.sleep(0.025)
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
