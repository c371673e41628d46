"""A picture of every step of every lesson: `python tests/benchmarks/screens.py FOLDER`.

Each lesson is played as a good student would. A step is saved as FOLDER/SIZE-THEME/LESSON-STEP.png at the
moment that it is about: a task once it is solved, and a question as it is asked. With `--blank`, there is a
second set without the lesson's text, to find out what the pictures say by themselves.

Needs the package pillow, and the font DejaVu Sans Mono.
"""

import argparse
import asyncio
from itertools import product
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

import adaptsim as ad
from adaptsim.lab.exact_values import carry_out
from adaptsim.lab.lessons.lesson import built_in_lessons, load_lesson
from adaptsim.lab.pacing import FRAME
from adaptsim.tui.app import AdaptsimApp
from adaptsim.tui.picture import Picture

# Seconds, at the lesson's own pace.
READING = 3
PATIENCE = 90

CELL_WIDTH = 9
CELL_HEIGHT = 18
FONTS = {False: "DejaVuSansMono.ttf", True: "DejaVuSansMono-Bold.ttf"}
BRAILLE_DOTS = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)]  # (column, row) of each bit


def draw_glyph(pen, left, top, glyph, ink, font):
    """Blocks and braille are drawn by hand, as terminals do, so that neighbours join."""
    code = ord(glyph)
    right = left + CELL_WIDTH - 1
    if glyph == "▀":
        pen.rectangle([left, top, right, top + CELL_HEIGHT // 2 - 1], ink)
    elif "▁" <= glyph <= "█":
        height = round(CELL_HEIGHT * (code - ord("▀")) / 8)
        pen.rectangle([left, top + CELL_HEIGHT - height, right, top + CELL_HEIGHT - 1], ink)
    elif "\u2800" <= glyph <= "\u28ff":
        for bit, (column, row) in enumerate(BRAILLE_DOTS):
            if code >> bit & 1:
                x = left + 1 + 4 * column
                y = top + 1 + int(4.5 * row)
                pen.rectangle([x, y, x + 1, y + 1], ink)
    elif glyph != " ":
        pen.text((left, top), glyph, ink, font)


def image_of(app):
    image = Image.new("RGB", (app.size.width * CELL_WIDTH, app.size.height * CELL_HEIGHT))
    pen = ImageDraw.Draw(image)
    fonts = {bold: ImageFont.truetype(name, 15) for bold, name in FONTS.items()}
    for row, strip in enumerate(app.screen._compositor.render_strips()):
        left = 0
        top = row * CELL_HEIGHT
        for text, style, _ in strip:
            paper = style.bgcolor.get_truecolor(foreground=False)
            ink = style.color.get_truecolor() if style.color else paper
            if style.reverse:
                ink, paper = paper, ink
            pen.rectangle([left, top, left + len(text) * CELL_WIDTH, top + CELL_HEIGHT - 1], paper)
            for glyph in text:
                draw_glyph(pen, left, top, glyph, ink, fonts[bool(style.bold)])
                left += CELL_WIDTH
    return image


def blank_the_text(image, app):
    panel = app.lab.lesson_panel.region
    corner = (panel.x * CELL_WIDTH, panel.y * CELL_HEIGHT)
    far_corner = (panel.right * CELL_WIDTH - 1, panel.bottom * CELL_HEIGHT - 1)
    ImageDraw.Draw(image).rectangle([corner, far_corner], app.lab.lesson_panel.background_colors[1].rgb)


def save(image, folder, name):
    folder.mkdir(parents=True, exist_ok=True)
    image.save(folder / f"{name}.png")


async def photograph(pilot, name, options):
    app = pilot.app
    for job in app.state.scene.missing_jobs(curve_wanted=False):
        app.state.exact.keep(job, carry_out(job))
    for theme, size in product(options.theme, options.size):
        app.theme = f"textual-{theme}"
        await pilot.resize_terminal(*map(int, size.split("x")))
        app.lab.touch()
        await pilot.pause()
        for picture in app.query(Picture):
            picture.redraw()
        image = image_of(app)
        save(image, options.folder / f"{size}-{theme}", name)
        if options.blank:
            blank_the_text(image, app)
            save(image, options.folder / f"{size}-{theme}-blank", name)


def wait(app, seconds, until=lambda: False):
    """What the lab's clock does, but without drawing or waiting."""
    state = app.state
    for _ in range(round(seconds / FRAME / 2)):
        if until() or state.paused:
            return
        state.scene.solve_here()
        state.advance(1)
        state.advance(1)
        state.collect()
        app.lab.lesson_panel.observe()


def solve(state, step):
    """With the sliders and keys, and not by "Show me", which would set the step up again."""
    state.switch(on=step.checked_overlays)
    state.change({name: value for name, value in step.solution.items() if name != "stimulus"})
    if step.solution_plays:
        state.play()


async def take_step(pilot, name, options):
    app = pilot.app
    panel = app.lab.lesson_panel
    run = panel.run
    step = run.step
    if step.model:
        wait(app, PATIENCE, until=lambda: app.state.shown.settled)
    if step.is_task:
        wait(app, READING)
        solve(app.state, step)
        wait(app, PATIENCE, until=lambda: run.done)
        assert run.done, f"{name} was not solved"
    wait(app, READING)
    await photograph(pilot, name, options)
    if step.choices:
        panel.obey("choose", step.answer)
    if run.step is step and not run.at_last_step:
        panel.obey("skip")


async def take_lesson(name, options):
    lesson = load_lesson(name)
    app = AdaptsimApp(ad.Setup(ad.Model(), {"seed": 1}), lesson=lesson)
    app.lab._tick = lambda: None  # time passes only in `wait`
    async with app.run_test() as pilot:
        while app.lab.lesson_panel.run is None:
            await pilot.pause()
        for number in range(1, len(lesson.steps) + 1):
            await take_step(pilot, f"{Path(name).stem}-{number}", options)
    print(f"{name}: {len(lesson.steps)} steps", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--size", nargs="+", default=["80x24"], help="such as 80x24 140x45")
    parser.add_argument("--theme", nargs="+", default=["dark"], choices=["dark", "light"])
    parser.add_argument("--lesson", nargs="+", default=list(built_in_lessons()), help="names or files")
    parser.add_argument("--blank", action="store_true", help="also save each without the lesson's text")
    chosen = parser.parse_args()
    for lesson_name in chosen.lesson:
        asyncio.run(take_lesson(lesson_name, chosen))
