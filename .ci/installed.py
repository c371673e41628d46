"""Checks an installed adaptsim from outside the checkout: both commands, stylesheet, lessons and manual."""

import asyncio
import subprocess
import sys
from pathlib import Path

import adaptsim
from adaptsim.lab.lessons.lesson import built_in_lessons, load_lesson
from adaptsim.manual import PAGES, page
from adaptsim.tui.app import AdaptsimApp


async def open_the_lab() -> None:
    app = AdaptsimApp(lesson=load_lesson("response"))
    async with app.run_test() as pilot:
        await pilot.pause(0.5)
        assert "bacterium" in app.export_screenshot()


assert "site-packages" in adaptsim.__file__
for program, *words in (
    ["adaptsim", "run", "--precision", "0.02"],
    ["adaptsim", "sweep", "s=20,6000"],
    ["adaptsim", "fit", "--example"],
    ["adaptsim-tui", "--help"],
):
    subprocess.run([Path(sys.executable).with_name(program), *words], check=True, stdout=subprocess.DEVNULL)
assert len([load_lesson(name) for name in built_in_lessons()]) == 11
assert list((Path(adaptsim.__file__).parent / "lessons" / "earlier").glob("*.toml"))  # to mark 0.4.0's work
assert all(page(name) for name in PAGES.options)
asyncio.run(open_the_lab())
print("The installed package works.")
