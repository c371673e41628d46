"""The application: the pages, and the keys that work on all of them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from textual import events
from textual.app import App, ComposeResult, SystemCommand
from textual.binding import Binding
from textual.containers import Container, Horizontal
from textual.filter import LineFilter
from textual.screen import Screen
from textual.widgets import Footer, Input, Static

from adaptsim.base.machine import OLD_CONSOLE, in_old_console
from adaptsim.draw.palette import Palette
from adaptsim.experiments.course.advice import range_warnings
from adaptsim.files.setup import Setup
from adaptsim.lab.lessons.lesson import Lesson
from adaptsim.lab.lessons.record import StudentRecord
from adaptsim.lab.lessons.run import LessonRun
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.state import FRAME, SPEED, LabState
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.recording import Recording
from adaptsim.model.stimuli.shapes import Stimulus
from adaptsim.model.swimming import Swimming
from adaptsim.tui.cost import Cost
from adaptsim.tui.dialogs import Action
from adaptsim.tui.figure_browser import FigureBrowser
from adaptsim.tui.help import Help
from adaptsim.tui.lab import Lab
from adaptsim.tui.lesson_list import LessonList
from adaptsim.tui.lesson_panel import LessonPanel
from adaptsim.tui.picture import Picture, SevenBit
from adaptsim.tui.save_dialog import QuitDialog, SaveDialog

_PAGES = ("lab", "cost", "figures", "lessons", "help", "swim")
_SMALLEST = 80, 24
_SEVEN_BIT = SevenBit()


class AdaptsimApp(App[None]):
    """The frame around the pages."""

    TITLE = "adaptsim"
    CSS_PATH = "style.tcss"
    AUTO_FOCUS = "#slider-s, Prompt Input"
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (100, "-medium"), (150, "-wide")]
    VERTICAL_BREAKPOINTS = [(0, "-short"), (32, "-tall")]
    BINDINGS = [
        Binding("f", "maximise", "Full"),
        Binding("s", "save", "Save"),
        Binding("question_mark", "page('help')", "Help"),
        Binding("q", "quit", "Quit"),
        Binding("ctrl+c", "interrupt", show=False, priority=True),
        Binding("a", "ascii", "Switch ASCII on or off", show=False),
        Binding("d", "toggle_dark", "Switch between dark and light", show=False),
        *(
            Binding(str(number), f"page('{name}')", f"Go to {name.title()}", show=False)
            for number, name in enumerate(_PAGES, 1)
        ),
    ]

    def __init__(
        self, setup: Setup | None = None, palette: Palette | None = None, lesson: Lesson | None = None
    ) -> None:
        setup = setup or Setup()
        setup = replace(
            setup, settings={name: value for name, value in setup.settings.items() if name != "times"}
        )
        self.state = LabState(_opening(setup, lesson), palette or Palette())
        if isinstance(setup.stimulus, Recording):
            self.state.load(setup.stimulus)
        elif setup.stimulus:
            self.state.stimulus = setup.stimulus
        super().__init__()
        self._lesson, self.page = lesson, "lab"
        if setup.swimming.get("place") == "dish":
            self.state.swimming, self.page = Swimming(**setup.swimming), "swim"
            self.state.show_dish(True)
        self.lab = Lab(self.state)
        self.record, self._settings = StudentRecord(), setup.settings
        self.theme = "textual-dark" if self.state.palette.dark else "textual-light"
        self.animation_level = "none"

    def compose(self) -> ComposeResult:
        with Horizontal(id="tabs"):
            yield Static("adaptsim", id="brand")
            for number, name in enumerate(_PAGES, 1):
                tab = Action(
                    f"{number} {name.title()}",
                    partial(self.call_next, self.action_page, name),
                    id=f"tab-{name}",
                )
                tab.can_focus = False
                yield tab.set_class(name == self.page, "-current")
        yield Container(self.lab, id="pages")
        yield Static(id="too-small")
        yield Footer(compact=True, show_command_palette=False)

    async def on_mount(self) -> None:
        self.call_after_refresh(self.lab.touch)
        self.theme_changed_signal.subscribe(self, lambda theme: self._restyle(dark=theme.dark))
        if recording := self.state.recording:
            for warning in range_warnings(self.state.live.model, (min(recording.s), max(recording.s))):
                self.notify(warning, severity="warning", markup=False, timeout=20)
        if self.state.palette.ascii and in_old_console():
            self.notify(OLD_CONSOLE, timeout=10)
        if self._lesson:
            self.call_after_refresh(self.start_lesson, self._lesson)

    def on_resize(self, event: events.Resize) -> None:
        width, height = event.size
        self.screen_stack[0].set_class(width < _SMALLEST[0] or height < _SMALLEST[1], "-too-small")
        for note in self.screen_stack[0].query("#too-small").results(Static):
            note.update(
                f"adaptsim needs {_SMALLEST[0]} x {_SMALLEST[1]}, and this window is {width} x "
                f"{height}. Please enlarge it."
            )

    def get_line_filters(self) -> Sequence[LineFilter]:
        filters = super().get_line_filters()
        return [*filters, _SEVEN_BIT] if self.state.palette.ascii else filters

    def get_system_commands(self, screen: Screen) -> Iterable[SystemCommand]:
        """Every key is in the command palette too."""
        for owner, bindings in ((self.lab, Lab.BINDINGS), (self, self.BINDINGS)):
            for binding in bindings:
                if isinstance(binding, Binding) and binding.description:
                    key = self.get_key_display(
                        binding.with_key(binding.key.split(",")[0], binding.key_display)
                    )
                    yield SystemCommand(
                        binding.description, f"key: {key}", partial(owner.run_action, binding.action)
                    )

    async def action_page(self, name: str) -> None:
        pages, tab = self.query_one("#pages"), name
        if name == "swim":  # the lab, with the dish in view
            if self.state.view != "swim":
                self._end_lesson()
            name = "lab"
        if not self.lab.lesson_panel.run:
            self.state.show_dish(tab == "swim")
        if not pages.query(f"#{name}"):  # built on the first visit, so that the lab opens sooner
            builders: dict[str, Any] = {
                "cost": partial(Cost, self.lab),
                "figures": partial(FigureBrowser, self.state),
                "lessons": partial(LessonList, self._lesson, self.record),
                "help": Help,
            }
            await pages.mount(builders[name]())
        self.page = tab
        for page in pages.children:
            page.display = page.id == name
        for each in _PAGES:
            self.query_one(f"#tab-{each}").set_class(
                each == ("swim" if name == "lab" and self.state.view == "swim" else tab), "-current"
            )
        self.lab.curve_wanted = name == "cost"
        self.lab.touch()
        self.query_one(Footer).display = not (name == "lab" and self.lab.lesson_panel.run)
        self._current_page().enter()

    def action_maximise(self) -> None:
        if maximise := getattr(self._current_page(), "maximise", None):
            maximise()
        else:
            self.notify("This page already fills the screen.")

    def action_save(self) -> None:
        page = self._current_page()
        data = (page if hasattr(page, "data") else self.lab).data()
        subject = getattr(page, "figure_name", None) or self.state.setup()
        self.push_screen(SaveDialog(subject, data, self.export_screenshot(simplify=True), self.record))

    def action_ascii(self) -> None:
        self._restyle(ascii=not self.state.palette.ascii)

    async def action_quit(self) -> None:
        self._leave(0)

    def action_interrupt(self) -> None:
        """With text selected, Ctrl-C copies it, and lets go of it."""
        typed = self.focused.selected_text if isinstance(self.focused, Input) else ""
        if text := self.screen.get_selected_text() or typed:
            self.copy_to_clipboard(text)
            self.notify("Copied, if this terminal allows it.")
            self.screen.clear_selection()
            if isinstance(self.focused, Input):
                self.focused.action_end()
        else:
            self._leave(130)

    def _leave(self, code: int) -> None:
        """Asking twice is enough."""
        if self.record.unsaved and not any(isinstance(screen, QuitDialog) for screen in self.screen_stack):
            self.push_screen(QuitDialog(self.record, partial(self.exit, return_code=code)))
        else:
            self.exit(return_code=code)

    async def start_lesson(self, lesson: Lesson) -> None:
        self._end_lesson()
        self.state.live.settings = self._settings | ({"walkers": lesson.walkers} if lesson.walkers else {})
        self.lab.lesson_panel.lead(LessonRun(lesson, self.state, self.record.attempts(lesson)))
        await self.action_page("lab")
        if lesson.note:
            self.notify(lesson.note, severity="warning", markup=False, timeout=15)

    async def on_lesson_list_chosen(self, event: LessonList.Chosen) -> None:
        await self.start_lesson(event.lesson)

    async def on_lesson_panel_closed(self, event: LessonPanel.Closed) -> None:
        self._end_lesson()
        await self.action_page("lessons" if event.finished else "lab")

    async def on_figure_browser_opened(self, event: FigureBrowser.Opened) -> None:
        self._end_lesson()
        self.state.restart(event.model)
        await self.action_page("lab")

    def _end_lesson(self) -> None:
        """The walkers stay as the lesson left them, but nothing is held fixed or hidden any longer."""
        state = self.state
        if self.lab.lesson_panel.run:
            state.free, state.paused, state.speed, state.view = None, False, SPEED, "phase"
            state.live.settings, state.overlays = self._settings, state.overlays - {"blind"}
            self.lab.lesson_panel.lead(None)

    def _current_page(self) -> Any:
        return self.lab if self.page == "swim" else self.query_one(f"#{self.page}")

    def _restyle(self, **changes: bool) -> None:
        self.state.palette = replace(self.state.palette, **changes)
        for widget in self.screen_stack[0].walk_children():
            widget.redraw() if isinstance(widget, Picture) else widget.refresh()


def _opening(setup: Setup, lesson: Lesson | None) -> LiveRun:
    """The lab opens on the stimulus that was asked for, or else on the paper's model just after a step."""
    greeting = setup.model == Model() and not (setup.stimulus or setup.swimming or lesson)
    live = LiveRun(setup.model.replace(s=setup.model.s / 5) if greeting else setup.model, setup.settings)
    for _ in range(12):
        live.advance(FRAME * SPEED)
    live.change(setup.model)
    if isinstance(setup.stimulus, Stimulus):
        live.play(setup.stimulus)
    return live
