import asyncio
import re
from itertools import cycle

import numpy as np
import pytest
from driving import let_pass, paused_app, piloted, screen_text, shows, until
from support import DATA, pull

import adaptsim as ad
from adaptsim.draw.palette import Palette
from adaptsim.lab.lessons.conditions import OVERLAYS
from adaptsim.lab.scenes.catalogue import SCENE_VIEWS
from adaptsim.tui.app import AdaptsimApp
from adaptsim.tui.sliders import Slider


@piloted
async def test_it_opens_moving_with_everything_on_a_small_screen_and_quits():
    app = AdaptsimApp()
    async with app.run_test(size=(80, 24)) as pilot:
        start = app.state.live.ensemble.time
        await shows(pilot, "exact 0.1108")
        assert app.state.live.ensemble.time > start
        for text in (
            "activity a",
            "methylation m",
            "no force on a",
            "setpoint",
            "<a>",
            "<m>",
            "error",
            "beta",
            "▀",
            "settled",
        ):
            assert text in screen_text(app)
        await pilot.press("q")
        assert app.return_code == 0


@piloted
async def test_a_step_in_s_acts_on_the_running_walkers():
    app = paused_app()
    async with app.run_test(size=(120, 40)) as pilot:
        live = app.state.live
        await pilot.press("plus")
        let_pass(app, 0.05)
        assert live.ensemble.model.s == 90 and live.estimates()["mean_a"].value < 0.35
        await shows(pilot, "not settled")
        let_pass(app, 6)
        await shows(pilot, "settled: averaged")
        assert pull(live.estimates()["error"], 0) < 4 and pull(live.estimates()["dissipation"], 0.110783) < 4
        time = live.ensemble.time
        await pilot.press("full_stop")
        await until(pilot, lambda: live.ensemble.time > time)
        await pilot.press("r")
        assert live.ensemble.time < 0.1


@piloted
async def test_sliders_by_keys_mouse_and_typing():
    app = paused_app()
    async with app.run_test(size=(120, 40)) as pilot:
        live = app.state.live
        await pilot.press("right", "down", "left", "enter", "x", "enter")
        assert (live.model.s, live.model.beta) == (40, 0.95)
        await shows(pilot, "is not a number")
        await pilot.press("backspace", *"0.7", "enter")
        await pilot.mouse_down("#slider-m0", offset=(20, 0))
        await pilot.hover("#slider-m0", offset=(9, 0))
        await pilot.mouse_up("#slider-m0", offset=(9, 0))
        await pilot.click("#slider-coupling", offset=(20, 0))
        assert (live.model.beta, live.model.m0, live.model.units) == (0.7, 1, 2)
        await until(pilot, lambda: all(name in screen_text(app) for name in ("a1", "a2", "m1", "m2")))
        app.lab.attempt(app.state.change, {"units": 16})
        await shows(pilot, "one chain of 16")


@pytest.mark.thorough
@piloted
async def test_every_slider_at_both_ends_with_every_overlay():
    app = paused_app(ad.Model(walls="soft"))
    async with app.run_test(size=(80, 24)):
        app.lab._clock.stop()
        app.state.switch(on=OVERLAYS.options)
        views = cycle(SCENE_VIEWS)
        for slider in app.query(Slider):
            for steps in (-999, 999):
                slider.action_nudge(steps)
                await asyncio.sleep(0.005)
                app.state.live.advance(0.002)
                for view in ("phase", next(views)):
                    app.state.view = view
                    assert "nan" not in "".join(app.lab.views.chosen(50, 12).glyphs.ravel())
                assert "nan" not in "".join(app.lab._draw_readout(120, 4).glyphs.ravel())
        assert app.state.live.model.units == 256


@piloted
async def test_overlays_and_the_ghost():
    app = paused_app()
    async with app.run_test(size=(160, 45)) as pilot:
        for key, text in (
            ("j", "mean flow"),
            ("e", "⠒ exact"),
            ("t", "path"),
            ("m", "alone"),
            ("g", "before 0."),
        ):
            assert text not in screen_text(app)
            let_pass(app, 0.1)
            await pilot.press(key)
            await shows(pilot, text)


@piloted
async def test_a_stimulus_plays_and_ends():
    app = paused_app()
    app.state.stimulus = ad.Stimulus("pulse", 10, period=0.5)
    async with app.run_test() as pilot:
        await pilot.press("w")
        let_pass(app, 1)
        assert {sample.s for sample in app.state.live.history} == {30, 300}
        assert app.state.live.ensemble.model.s == 30 and app.state.live.stimulus is None


@pytest.mark.thorough
@piloted
async def test_resizing_and_themes():
    app = paused_app(ad.Model(coupling="activity"))
    async with app.run_test() as pilot:
        await pilot.press("d", "m")
        for size in ((200, 60), (10, 3), (60, 20)):
            await pilot.resize_terminal(*size)
        await shows(pilot, "needs 80 x 24")
        await pilot.resize_terminal(80, 24)
        await shows(pilot, "dissipation")
        assert not app.state.palette.dark


@pytest.mark.parametrize("by_key", [False, True])
@piloted
async def test_ascii_makes_every_page_seven_bit(by_key, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    app = paused_app(palette=Palette(ascii=not by_key, colour=False))
    async with app.run_test() as pilot:
        every_page = {"1": "activity a", "3": "inhibits", "4": "Arrays", "5": "ten-minute", "s": "Python"}
        pages = {"a": "activity a"} if by_key else every_page
        for key, text in pages.items():
            await pilot.press(key)
            await shows(pilot, text)
            await until(pilot, lambda: screen_text(app).isascii())


@piloted
async def test_work_is_taken_away(here):
    app = paused_app()
    async with app.run_test() as pilot:
        await pilot.press("s")
        await shows(pilot, "adaptsim run --s 30")
        for kind in ("setup", "data", "screen"):
            await pilot.click(f"#save-{kind}")
            await pilot.press("enter")
            app.clear_notifications()
            await pilot.pause()
    assert ad.load("adaptsim-setup.toml").model == app.state.live.model
    assert len(ad.load("adaptsim-data.csv")) == len(app.state.live.history)
    assert "methylation" in (here / "adaptsim-screen.svg").read_text(encoding="utf-8")


@pytest.mark.thorough
@piloted
async def test_settled_states_and_sweeps_collect_on_the_cost_plane():
    app = paused_app()
    async with app.run_test() as pilot:
        let_pass(app, 2)
        await until(pilot, lambda: app.state.settled_states)
        await pilot.press("2", "enter", "escape")
        await shows(pilot, "Cancelled")
        await pilot.click("#sweep-beta")
        await shows(pilot, "the cloud splits")
        await until(
            pilot,
            lambda: all(
                text in screen_text(app)
                for text in ("your states", "exact for a lone receptor", "sweep of beta")
            ),
        )
        assert "sweep of s" not in screen_text(app)


@piloted
async def test_a_sweep_that_fails_no_longer_claims_to_be_running(monkeypatch):
    def refuse(*arguments, **settings):
        raise ad.InputError("No such sweep.")

    monkeypatch.setattr("adaptsim.tui.cost.sweep", refuse)
    app = paused_app()
    async with app.run_test() as pilot:
        await pilot.press("2", "enter")
        await shows(pilot, "The sweep of s has failed.")


@piloted
async def test_a_figure_opens_in_the_lab():
    app = paused_app()
    async with app.run_test() as pilot:
        await pilot.press("3")
        app.query_one("OptionList").highlighted = 4
        await shows(pilot, "saddle)")
        await pilot.press("o")
        await until(pilot, lambda: app.page == "lab")
        assert app.state.live.model == ad.Model(beta=0)


@piloted
async def test_an_unfinished_figure_says_so_and_offers_its_command_but_no_data():
    app = paused_app()
    async with app.run_test(size=(120, 30)) as pilot:
        await pilot.press("3", "end")
        await shows(pilot, "more to simulate")
        await shows(pilot, "not yet")
        await pilot.press("s")
        await shows(pilot, "adaptsim figure chemotaxis")
        assert not app.screen.query("#save-data") and app.screen.query("#save-screen")


@piloted
async def test_a_step_from_rest_is_measured_beside_its_exact_course_which_can_be_hidden():
    app = paused_app()
    async with app.run_test(size=(80, 24)) as pilot:
        await pilot.press("plus")
        let_pass(app, 3)
        await shows(pilot, "(exact -0.221)")
        found = app.state.live.response.found
        assert pull(found["peak_response"], -0.221398) < 4 and pull(found["adaptation_time"], 0.522281) < 4
        await pilot.press("h")
        await shows(pilot, "exact not shown")
        assert "-0.221)" not in screen_text(app) and "exact 0." not in screen_text(app)
        await pilot.press("plus")
        let_pass(app, 0.1)
        await pilot.press("plus")  # not from rest
        await shows(pilot, "wait until settled")


@piloted
async def test_views_the_cursor_the_full_screen_and_the_defaults():
    app = paused_app(ad.Model(s=30, beta=0.8))
    async with app.run_test(size=(80, 24)) as pilot:
        await shows(pilot, "stimulus 30")
        await pilot.press("f", "x", "right", "down")
        await until(pilot, lambda: re.search(r": \d+ walkers", screen_text(app)))
        assert app.lab.stage.size == (80, 21) and app.state.live.model.s == 30
        await pilot.press("V", "V", "V")
        await shows(pilot, "dm/dt = -5 (a - 0.5) [beta - (1 - beta) dG/dm]")
        await pilot.press("escape", "right", "g", "z", "R")
        state = app.state
        assert (state.live.model, state.view, state.ghost, state.overlays) == (
            ad.Model(),
            "phase",
            None,
            {"nullclines"},
        )


@piloted
async def test_the_dish_is_complete_in_ascii_and_follows_its_sliders():
    app = paused_app(palette=Palette(ascii=True))
    async with app.run_test(size=(80, 24)) as pilot:
        await pilot.press("6")
        await shows(pilot, "gathering")
        wanted = ("F food", "activity of C", "C one cell", "dissipation", "memory", "source_y", "beta", "m0")
        wanted += ("Map of cells. Food s:", "at the rim", "quarter of dish near F")
        assert [text for text in wanted if text not in screen_text(app)] == []
        app.state.change({"source_x": 0.5})
        for _ in range(80):
            app.state.advance(1)
        assert app.state.scene.running.ensemble.place[0].mean() > 0.1
        await pilot.press("s")
        await shows(pilot, "adaptsim-tui --s 30")
        assert screen_text(app).count("--source-x 0.5") == 2
        await pilot.press("escape", "1")
        await shows(pilot, "activity a")


@piloted
async def test_a_fitted_cell_plays_under_its_data_and_waits_at_the_end(here):
    time, s, activity = np.loadtxt(DATA / "recordings" / "population.csv", delimiter=",", skiprows=1)[:24].T
    fit = ad.fit(time=time + 1000, stimulus=s, activity=activity)
    app = AdaptsimApp(ad.Setup(fit.model, {"seed": 1, "walkers": 256}, fit.recording))
    async with app.run_test() as pilot:
        while not app.state.paused:
            app.state.advance(5)
        app.lab.touch()
        await shows(pilot, "w plays the recording again")
        distance = re.search(r"data are ([\d.]+) from", screen_text(app))[1]
        assert float(distance) == pytest.approx(fit.residual.value, rel=0.15)
        assert " data " in screen_text(app) and "1020" in screen_text(app)
        assert app.state.setup().stimulus == fit.recording
        await pilot.press("w")
        assert not app.state.paused and app.state.live.ensemble.time < 1020


@piloted
async def test_ctrl_c_copies_selected_text_and_a_long_command_is_one_line():
    app = paused_app(ad.Model(s=30, a0=0.4, m0=5, beta=0.9, omega_a=60, omega_m=6, T=0.02, walls="soft"))
    async with app.run_test() as pilot:
        await pilot.press("s")
        app.screen.query(".code").first().text_select_all()
        await pilot.press("ctrl+c")
        assert app.clipboard == app.state.setup().command("adaptsim-tui") and app.return_code is None
        await pilot.press("ctrl+c")
    assert app.return_code == 130


@pytest.mark.thorough
@piloted
async def test_a_double_click_on_the_readout_stays_in_its_scene():
    app = paused_app()
    async with app.run_test() as pilot:
        await pilot.pause()  # until the readout has its height
        await pilot.double_click("#readout")
        assert app.state.view == "numbers" and app.lab.has_class("-full")
        await pilot.press("escape", "6")
        await shows(pilot, "gathering")
        await pilot.double_click("#readout")
        assert app.state.view == "swim" and app.lab.has_class("-full")
