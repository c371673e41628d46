import pytest
from driving import let_pass, paused_app, piloted, screen_text, shows, until

from adaptsim.files.lesson import built_in_lessons, load_lesson


@pytest.mark.parametrize("name", built_in_lessons())
@piloted
async def test_a_lesson_plays_through_and_no_task_does_itself(name):
    lesson = load_lesson(name)
    assert any(step.choices for step in lesson.steps) and any(step.check for step in lesson.steps)
    app = paused_app(lesson=lesson)
    async with app.run_test(size=(80, 24)) as pilot:
        app.lab._clock.stop()
        await until(pilot, lambda: app.lesson_panel and app.lesson_panel.is_mounted)
        lesson_panel = app.lesson_panel
        for index, step in enumerate(lesson.steps):
            assert lesson_panel.index == index
            await shows(pilot, step.text.split()[-1])  # so all of the text fits
            if step.choices:
                lesson_panel.choose(step.answer)
                continue
            if step.check:
                let_pass(app, 2.5)
                assert not lesson_panel.done
                lesson_panel.show_solution()
                let_pass(app, 40, lambda: lesson_panel.done)
                assert lesson_panel.done
                await shows(pilot, step.explanation.split()[-1])
                assert "Not as you predicted" not in screen_text(app)
            lesson_panel.go_on()
        await until(pilot, lambda: app.page == "lessons")


@piloted
async def test_text_from_a_lesson_file_is_not_markup_and_a_wrong_guess_is_corrected(here):
    text = 'title = "[b]T[/x]"\n[[steps]]\ntext = "[red]x[/] \\u001b[2J"\n'
    text += 'choices = ["[/]no", "[i]yes"]\nanswer = 2'
    (here / "own.toml").write_text(text, encoding="utf-8")
    app = paused_app(lesson=load_lesson("own.toml"))
    async with app.run_test() as pilot:
        for literal in ("[b]T[/x]", "[red]x[/] ?[2J", "[/]no"):
            await shows(pilot, literal)
        await pilot.press("enter")
        await shows(pilot, "The answer: [i]yes")
        await pilot.press("4")
        await shows(pilot, "9. [b]T[/x]")
