"""The panel that leads through a lesson while the Lab runs, and the bar of its keys."""

from collections.abc import Callable
from functools import partial
from typing import Any

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, VerticalScroll
from textual.content import Content
from textual.message import Message
from textual.widgets import Input, OptionList, Static

from adaptsim.lab.lessons.run import LessonRun
from adaptsim.tui.dialogs import Action

# Each is asked of the panel first, and otherwise keeps its usual meaning. So none depends on the focus.
LESSON_KEYS = [
    Binding("enter", "lesson('enter')", show=False, priority=True),
    *(Binding(str(number + 1), f"lesson('choose', {number})", show=False) for number in range(6)),
    Binding("b", "lesson('go_back')", show=False),
    Binding("i", "lesson('give_hint')", show=False),
    Binding("o", "lesson('show_me')", show=False),
    Binding("k", "lesson('skip')", show=False),
    Binding("l", "lesson('leave')", show=False),
]
_BAR = {
    "b Back": "lesson('go_back')",
    "i Hint": "lesson('give_hint')",
    "o Show me": "lesson('show_me')",
    "k Skip": "lesson('skip')",
    "l Leave": "lesson('leave')",
    "f Full": "app.maximise",
    "x Cursor": "cursor",
    "s Save": "app.save",
}


class LessonBar(Horizontal):
    """The keys of a lesson, as buttons."""

    def __init__(self, run_action: Callable[[str], Any]) -> None:
        super().__init__(*(Action(label, partial(run_action, action)) for label, action in _BAR.items()))

    def on_mount(self) -> None:
        for button in self.query(Action):
            button.can_focus = False

    def show(self, run: LessonRun | None) -> None:
        typing = run and not run.done and run.step.ask == "sentence"  # then the letters go into the answer
        for button, label in zip(self.query(Action), _BAR, strict=True):
            button.label = label[2:] if typing else label
        _, hint, show_me, skip, *_ = self.query(Action)
        hint.disabled = not run or run.done or run.step.kind not in ("task", "number")
        show_me.disabled, skip.disabled = not run or not run.can_show, not run or run.done


class _Answer(Input):
    """While a number is asked for, the letters stay keys of the lab."""

    number = False

    def check_consume_key(self, key: str, character: str | None) -> bool:
        return super().check_consume_key(key, character) and not (
            self.number and str(character) not in "0123456789.,-e"
        )

    def on_key(self, event: events.Key) -> None:
        if event.is_printable and not self.check_consume_key(event.key, event.character):
            event.prevent_default()


class LessonPanel(VerticalScroll):
    """Shows a `LessonRun`, and passes the student's keys on to it."""

    class Closed(Message):
        """The lesson was left, or finished."""

        def __init__(self, finished: bool) -> None:
            super().__init__()
            self.finished = finished

    def __init__(self, moved: Callable[[], None]) -> None:
        """`moved` is called when the lesson comes to another step, or to an explanation."""
        super().__init__()
        self.run: LessonRun | None = None
        self._moved, self.display = moved, False
        self._shown: tuple = ()
        self._title, self._verdict, self._text, self._advice = (
            Static(markup=False, id=name) for name in ("lesson-title", "verdict", "lesson-text", "advice")
        )
        self._choices, self._answer = (
            OptionList(compact=True),
            _Answer(compact=True, placeholder="your answer"),
        )
        self._next = Action("", partial(self.obey, "enter"), variant="success", id="next")

    def compose(self) -> ComposeResult:
        yield from (
            self._title,
            self._verdict,
            self._text,
            self._choices,
            self._answer,
            self._advice,
            self._next,
        )

    def lead(self, run: LessonRun | None) -> None:
        self.run, self._shown, self.display = run, (), run is not None
        self._update()

    def observe(self) -> None:
        if self.run:
            self.run.observe()
            self._update()

    def take_focus(self) -> bool:
        """False if the lesson has no use for it, as during a task."""
        if not self.run or (self.run.step.check and not self.run.done):
            return False
        (self if self.run.done else self._choices if self.run.step.choices else self._answer).focus()
        return True

    def wants(self, command: object, choice: Any = 0) -> bool:
        if not (run := self.run):
            return False
        return {
            "enter": run.done or not run.step.check,
            "choose": not run.done and choice < len(run.step.choices),
            "show_me": run.can_show,
            "give_hint": not run.done and run.step.kind in ("task", "number"),
            "skip": not run.done,
        }.get(str(command), True)

    def obey(self, command: str, choice: int = 0) -> None:
        run = self.run
        assert run
        if command == "leave":
            self.post_message(self.Closed(finished=False))
        elif command == "skip" or (command == "enter" and run.done):
            if not run.go_on():
                self.post_message(self.Closed(finished=True))
        elif command == "enter" and run.step.choices:
            run.choose(self._choices.highlighted or 0)
        elif command == "enter":
            run.answer(self._answer.value)
            self._answer.select_all()
            self.take_focus()
        elif command == "choose":
            run.choose(choice)
        else:
            getattr(run, command)()
        self._update()

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        event.stop()
        if self.wants("choose", event.option_index):
            self.obey("choose", event.option_index)

    def _update(self) -> None:
        run = self.run
        if run and run.advice != self._advice.content:
            self._advice.update(run.advice)
        self._advice.display = bool(run and run.advice)
        if run and self._shown == (run.index, run.done):
            return
        if run:
            self._shown = run.index, run.done
            self._show_step(run)
        self._moved()

    def _show_step(self, run: LessonRun) -> None:
        step, steps = run.step, len(run.lesson.steps)
        self._title.update(f"{run.index + 1}/{steps} {run.lesson.title}")
        self._verdict.update(run.verdict)
        self._text.update("\n".join(filter(None, run.paragraphs)).replace("\n", "\n\n"))
        self._choices.set_options(Content(f"{number} {text}") for number, text in enumerate(step.choices, 1))
        self._choices.highlighted = 0
        self._answer.value, self._answer.number = "", step.ask == "number"
        self._next.label = "Enter: finish" if run.index + 1 == steps else "Enter: next"
        self._verdict.display, self._next.display = bool(run.verdict), run.done
        self._choices.display, self._answer.display = (
            bool(x) and not run.done for x in (step.choices, step.ask)
        )
        self.scroll_home(animate=False)
