"""How a lesson is worked by keys, at 80 x 24."""

from driving import let_pass, paused_app, piloted, shows, until
from textual.widgets import Input

import adaptsim as ad
from adaptsim.lab.homework.record import StudentRecord
from adaptsim.lab.lessons.lesson import load_lesson


@piloted
async def test_the_picture_gets_most_of_the_screen_and_the_longest_text_fits():
    app = paused_app(lesson=load_lesson("response"))
    async with app.run_test(size=(80, 24)) as pilot:
        await shows(pilot, "Enter: next")
        panel, stage = app.lab.lesson_panel, app.lab.stage
        assert panel.max_scroll_y == 0 and stage.size.area > 80 * 24 / 2
        await pilot.press("enter", "enter")  # no choice is marked, so this gives none
        await shows(pilot, "Press the number")
        await pilot.press("2", "plus")
        let_pass(app, 5, lambda: panel.run.done)
        await shows(pilot, "Enter: next")
        assert panel.max_scroll_y == 0 and stage.size.area > 80 * 24 / 2
        let_pass(app, 0)
        panel.observe()
        assert app.state.paused  # so that the dip stays to be read about


HOMEWORK = """
title = "[b]T[/x]"
free = []
[[steps]]
text = "[red]x[/] \\u001b[2J"
choices = ["[/]no", "[i]yes", "maybe"]
answer = 2
[[steps]]
text = "How much heat?"
ask = "number"
answer = "dissipation"
tolerance = "10%"
hint = "Look below."
[[steps]]
text = "Raise s."
free = ["s"]
check = "s > 100"
"""


@piloted
async def test_keys_drive_a_lesson_after_a_detour_and_the_record_is_not_lost(here):
    (here / "own.toml").write_text(HOMEWORK, encoding="utf-8")
    app = paused_app(lesson=load_lesson("own.toml"))
    async with app.run_test() as pilot:
        for literal in ("[b]T[/x]", "[red]x[/] ?[2J", "[/]no"):
            await shows(pilot, literal)
        await pilot.press("5", "1", "3")  # the last answers, and does not open the figures
        await shows(pilot, "[i]yes.")
        await pilot.press("4", "1", "plus")
        assert app.state.live.model.s == 20
        await pilot.press("enter", *"0.3", "enter", "enter")  # the second costs no try
        await shows(pilot, "Look below")
        await pilot.press(*"k s 3", "enter")  # no letter is a key, and what is unclear costs no try
        await shows(pilot, "is not a number")
        await pilot.press("escape", "v")
        assert app.state.view != "phase"
        await shows(pilot, "k Skip")
        await pilot.press("enter", *"0,11 kT")
        await shows(pilot, "Read as 0.11")
        await pilot.press("enter")
        await shows(pilot, "read as 0.11.")
        await pilot.press("enter", "b")
        assert app.lab.lesson_panel.run.index == 1 and app.page == "lab"
        await pilot.press("escape", "k", "k")
        await shows(pilot, "Your score: 1 of 3 points.")
        await pilot.press("q")
        await shows(pilot, "has not been saved")
        await pilot.press("enter", "enter")
        await until(pilot, lambda: app.return_code == 0)
    rows = [
        [row[key] for key in ("answers", "first_right", "tries", "skipped")]
        for row in ad.load("adaptsim-record.csv")
    ]
    assert rows == [["maybe", "no", 1, "no"], ["0.3 | 0,11 kT", "no", 2, "no"], ["", "", 0, "yes"]]


@piloted
async def test_the_name_is_asked_once_and_homework_is_confirmed_kept_and_handed_in(here):
    task = '[[steps]]\ntext = "Raise s."\nfree = ["s"]\nconfirm = true'
    (here / "own.toml").write_text(f'title = "Own"\nstudents_copy = true\n{task}', encoding="utf-8")
    app = paused_app(lesson=load_lesson("own.toml"), student=None)
    async with app.run_test(size=(80, 24)) as pilot:
        await shows(pilot, "Your name or student ID")
        await pilot.press("enter")
        await shows(pilot, "needs a letter")
        app.screen.query_one(Input).value = "[b]Zoë/Li"
        await pilot.press("enter")
        await shows(pilot, "y Answer")
        await pilot.press("plus", "y")
        await shows(pilot, "s = 60")
        assert StudentRecord("[b]zoë/li").table()[0]["answers"] == "s = 60"
        await pilot.press("enter")
        await shows(pilot, "You have answered 1 of 1")
        await pilot.press("enter", "enter", "escape")
        await shows(pilot, "Own  (finished, for your lecturer")
        await shows(pilot, "[b]Zoë/Li: your progress is kept in")
    assert ad.load("adaptsim-record-b-Zoë-Li.csv")[0]["student"] == "[b]Zoë/Li"


@piloted
async def test_the_highlighted_tab_follows_a_lesson_from_scene_to_scene(here):
    steps = '[[steps]]\ntext = "At rest."\n[[steps]]\ntext = "In a dish."\nview = "swim"\n'
    (here / "own.toml").write_text(steps, encoding="utf-8")
    app = paused_app(lesson=load_lesson("own.toml"))
    async with app.run_test() as pilot:
        await shows(pilot, "At rest.")
        for key, text, tab in [("enter", "In a dish.", "tab-swim"), ("b", "At rest.", "tab-lab")]:
            await pilot.press(key)
            await shows(pilot, text)
            await pilot.pause()
            assert [each.id for each in app.query("#tabs .-current")] == [tab]
