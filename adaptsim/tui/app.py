"""The application: the tabs, the pages behind them, and the keys that work on all of them.

Every scene of the lab has a tab of its own, but they all share the one page Lab.

Textual, the framework of the screen, calls many of these methods by their names: `compose` for the widgets,
`on_mount` once they are in place, `action_save` for the Binding whose action is "save", and
`on_lesson_panel_closed` for the message `LessonPanel.Closed`. Class names such as "-narrow" or "-current"
switch rules of style.tcss on. A scene is one experiment, such as resting receptors or a dish of swimming
cells.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from textual import events
from textual.app import App, ComposeResult, SystemCommand
from textual.binding import Binding, BindingType
from textual.containers import Container, Horizontal
from textual.dom import DOMNode
from textual.filter import LineFilter
from textual.screen import Screen
from textual.theme import Theme
from textual.widgets import Footer, Input, Static

from adaptsim.base.machine import OLD_CONSOLE, in_old_console
from adaptsim.draw.palette import Palette
from adaptsim.experiments.course.advice import range_warnings
from adaptsim.files.setup import Setup
from adaptsim.lab.lessons.lesson import Lesson
from adaptsim.lab.lessons.run import LessonRun
from adaptsim.lab.opening import open_lab
from adaptsim.lab.scenes.catalogue import SCENES
from adaptsim.tui.cost import Cost
from adaptsim.tui.dialogs import Action
from adaptsim.tui.figure_browser import FigureBrowser
from adaptsim.tui.help import Help
from adaptsim.tui.lab import TALL_SCREEN, Lab
from adaptsim.tui.lessons.desk import Desk
from adaptsim.tui.lessons.listing import LessonList
from adaptsim.tui.lessons.panel import LessonPanel
from adaptsim.tui.picture import Picture, SevenBit
from adaptsim.tui.save_dialog import QuitDialog, SaveDialog

Page = Lab | Cost | FigureBrowser | LessonList | Help

_HOME, *_FURTHER_SCENES = [scene.name for scene in SCENES]
_TABS = (_HOME, "cost", "figures", "lessons", "help", *_FURTHER_SCENES)  # on the keys 1, 2, ...
_LEAST_WIDTH = 80
_LEAST_HEIGHT = 24
_INTERRUPTED = 130  # the exit code after Ctrl-C
_SEVEN_BIT = SevenBit()


class AdaptsimApp(App[None]):
    """The frame around the pages.

    state: the lab's model, simulation and switches (lab/state.py). It runs on behind the other pages.
    page: the name of the tab that was chosen last.
    desk: who the student is, and what that student has done in lessons.
    """

    TITLE = "adaptsim"
    CSS_PATH = "style.tcss"
    AUTO_FOCUS = "#slider-s, Prompt Input"
    # From each of these widths and heights on, Textual gives the screen that class.
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (100, "-medium"), (150, "-wide")]
    VERTICAL_BREAKPOINTS = [(0, "-short"), (TALL_SCREEN, "-tall")]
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
            for number, name in enumerate(_TABS, start=1)
        ),
    ]

    def __init__(
        self,
        setup: Setup | None = None,
        palette: Palette | None = None,
        lesson: Lesson | None = None,
        student: str | None = "",
    ) -> None:
        """With `student` None, the name is asked for once it is needed. With "", no progress is kept."""
        super().__init__()
        self.state = open_lab(setup or Setup(), palette or Palette(), may_greet=lesson is None)
        self.page = self.state.scene.name
        self.desk = Desk(self, student, lead=self._lead)
        self.lab = Lab(self.state, self.desk)
        self.theme = "textual-dark" if self.state.palette.dark else "textual-light"
        self.animation_level = "none"
        self._first_lesson = lesson
        self._own_settings = self.state.live.settings  # a lesson may ask for others
        self._other_pages: dict[str, Page] = {}  # each is built on its first visit, so the lab opens sooner

    def compose(self) -> ComposeResult:
        with Horizontal(id="tabs"):
            yield Static("adaptsim", id="brand")
            for number, name in enumerate(_TABS, start=1):
                go_there = partial(self.call_next, self.action_page, name)
                tab = Action(f"{number} {name.title()}", go_there, id=f"tab-{name}")
                tab.can_focus = False
                yield tab.set_class(name == self.page, "-current")
        yield Container(self.lab, id="pages")
        yield Static(id="too-small")
        yield Footer(compact=True, show_command_palette=False)

    async def on_mount(self) -> None:
        self.call_after_refresh(self.lab.touch)
        self.theme_changed_signal.subscribe(self, self._follow_theme)
        recording = self.state.recording
        if recording and recording.reading:  # which columns of its file were taken for what
            self.notify(recording.reading, markup=False, timeout=10)
        if recording:
            levels = (min(recording.s), max(recording.s))
            for warning in range_warnings(self.state.live.model, levels):
                self.notify(warning, severity="warning", markup=False, timeout=20)
        if self.state.palette.ascii and in_old_console():
            self.notify(OLD_CONSOLE, timeout=10)
        if self._first_lesson:
            self.call_after_refresh(self.desk.open, self._first_lesson)

    def on_resize(self, event: events.Resize) -> None:
        width, height = event.size
        screen = self.screen_stack[0]  # under any dialog
        screen.set_class(width < _LEAST_WIDTH or height < _LEAST_HEIGHT, "-too-small")
        needs = f"adaptsim needs {_LEAST_WIDTH} x {_LEAST_HEIGHT}"
        for note in screen.query("#too-small").results(Static):
            note.update(f"{needs}, and this window is {width} x {height}. Please enlarge it.")

    def get_system_commands(self, screen: Screen) -> Iterable[SystemCommand]:
        """Textual asks this for the entries of its command palette. Every key is listed there too."""
        yield from self._commands_of(self.lab, Lab.BINDINGS)
        yield from self._commands_of(self, self.BINDINGS)

    def _commands_of(self, owner: DOMNode, bindings: Iterable[BindingType]) -> Iterable[SystemCommand]:
        for binding in bindings:
            if isinstance(binding, Binding) and binding.description:
                first_key = binding.key.split(",")[0]
                key = self.get_key_display(binding.with_key(first_key, binding.key_display))
                run = partial(self.run_action, binding.action, owner)
                yield SystemCommand(binding.description, f"key: {key}", run)

    # Pages.

    async def action_page(self, name: str) -> None:
        """Go to a tab. A lesson keeps its scene in view, but the tab of another, further scene ends it."""
        if name in _FURTHER_SCENES and name != self.state.scene.name:
            self._end_lesson()
        in_lesson = self.lab.lesson_panel.run is not None
        is_scene = name in self.state.scenes
        if not in_lesson:
            scene = name if is_scene else _HOME
            self.state.show_scene(scene)
        pages = self.query_one("#pages")
        if not is_scene and name not in self._other_pages:
            self._other_pages[name] = self._new_page(name)
            await pages.mount(self._other_pages[name])

        self.page = name
        for page in pages.children:
            page.display = page is self._current_page()
        self._highlight_tab()
        self.lab.curve_wanted = name == "cost"
        self.lab.touch()  # brings its controls and pictures up to date
        self.query_one(Footer).display = not (is_scene and in_lesson)  # a lesson has a bar of its own
        self._current_page().enter()  # each page puts the focus where it wants the next key

    def _highlight_tab(self) -> None:
        is_scene = self.page in self.state.scenes
        current_tab = self.state.scene.name if is_scene else self.page
        for tab in self.screen_stack[0].query("#tabs Action"):  # under any dialog
            tab.set_class(tab.id == f"tab-{current_tab}", "-current")

    def _new_page(self, name: str) -> Page:
        match name:
            case "cost":
                return Cost(self.lab)
            case "figures":
                return FigureBrowser(self.state)
            case "lessons":
                return LessonList(self._first_lesson, self.desk)
            case _:
                return Help()

    def _current_page(self) -> Page:
        return self._other_pages.get(self.page, self.lab)

    def action_maximise(self) -> None:
        page = self._current_page()
        if isinstance(page, Cost | LessonList):
            self.notify("This page already fills the screen.")
        else:
            page.maximise()

    def action_save(self) -> None:
        """A page that has no data of its own offers those of the lab."""
        page = self._current_page()
        data = page.data() if isinstance(page, Cost | FigureBrowser) else self.lab.data()
        subject = page.figure_name if isinstance(page, FigureBrowser) else self.state.scene
        self.push_screen(SaveDialog(subject, data, self.export_screenshot(simplify=True), self.desk.record))

    async def on_figure_browser_opened(self, event: FigureBrowser.Opened) -> None:
        self._end_lesson()
        self.state.restart(event.model)
        await self.action_page(_HOME)

    # Lessons.

    def _lead(self, lesson: Lesson | None) -> None:
        """End any lesson that is running, and start this one where the student last was."""
        self._end_lesson()
        if lesson is None:
            return
        of_lesson = {"walkers": lesson.walkers} if lesson.walkers else {}
        self.state.live.settings = self._own_settings | of_lesson
        attempts = self.desk.record.attempts(lesson)
        is_resumed = any(attempt.visited_at for attempt in attempts)
        self.lab.lesson_panel.lead(LessonRun(lesson, self.state, attempts))
        self.call_next(self.action_page, _HOME)
        if is_resumed:
            self.notify("Your earlier answers are kept.", timeout=3)
        if lesson.note:
            self.notify(lesson.note, severity="warning", markup=False, timeout=15)

    def on_lesson_panel_moved(self) -> None:
        self._highlight_tab()

    async def on_lesson_panel_closed(self, event: LessonPanel.Closed) -> None:
        self._end_lesson()
        tab = "lessons" if event.finished else _HOME
        await self.action_page(tab)
        if event.finished:
            self.desk.show_score(event.lesson)

    def _end_lesson(self) -> None:
        if self.lab.lesson_panel.run:
            self.state.leave_lesson()
            self.state.live.settings = self._own_settings
            self.lab.lesson_panel.lead(None)

    # Colours and characters.

    def get_line_filters(self) -> Sequence[LineFilter]:
        """Textual passes every line of the screen through these. Ours replaces what is not ASCII."""
        filters = super().get_line_filters()
        return [*filters, _SEVEN_BIT] if self.state.palette.ascii else filters

    def action_ascii(self) -> None:
        palette = self.state.palette
        self._restyle(replace(palette, ascii=not palette.ascii))

    def _follow_theme(self, theme: Theme) -> None:
        self._restyle(replace(self.state.palette, dark=theme.dark))

    def _restyle(self, palette: Palette) -> None:
        self.state.palette = palette
        for widget in self.screen_stack[0].walk_children():
            if isinstance(widget, Picture):
                widget.redraw()
            else:
                widget.refresh()

    # Leaving.

    async def action_quit(self) -> None:
        self._leave(0)

    def action_interrupt(self) -> None:
        """With text selected, Ctrl-C copies it, and lets go of it. Without any, it quits."""
        field = self.focused if isinstance(self.focused, Input) else None
        selected_in_field = field.selected_text if field else ""
        text = self.screen.get_selected_text() or selected_in_field
        if not text:
            self._leave(_INTERRUPTED)
            return
        self.copy_to_clipboard(text)
        self.notify("Copied, if this terminal allows it.")
        self.screen.clear_selection()
        if field:
            field.action_end()

    def _leave(self, code: int) -> None:
        """Quit with this exit code. If the record is not saved, ask first; a second try quits anyway."""
        has_been_asked = any(isinstance(screen, QuitDialog) for screen in self.screen_stack)
        self.desk.keep()
        record = self.desk.record
        if record.unsaved and not has_been_asked:
            self.push_screen(QuitDialog(record, partial(self.exit, return_code=code)))
        else:
            self.exit(return_code=code)
