"""The panel that leads through a lesson while the Lab runs.

The rules are in `LessonRun`. A key or a button becomes a command, such as "skip". The Lab asks the panel
whether it `wants` that command now. If so, the panel is to `obey`; if not, the key keeps its usual meaning.
So no key depends on where the focus is, unless it is in the box for an answer.

A step is read, or asks for a choice, a number or a sentence, or sets a task to do with the sliders.
`run.done` says that the present step is finished, and `run.at_open_task` that it is an unfinished task.
Textual, the framework of the screen, calls `compose` for the widgets and the `on_...` methods for events.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.content import Content
from textual.message import Message
from textual.widget import Widget
from textual.widgets import Input, OptionList, Static

from adaptsim.base.checks import InputError
from adaptsim.base.typed_numbers import typed_number
from adaptsim.lab.lessons.lesson import Lesson
from adaptsim.lab.lessons.replies import rule_for_answers
from adaptsim.lab.lessons.run import LessonRun
from adaptsim.lab.lessons.step import MOST_CHOICES
from adaptsim.tui.dialogs import Action
from adaptsim.tui.lessons.desk import Desk

LESSON_KEYS = [
    Binding("enter", "lesson('enter')", show=False, priority=True),
    *(Binding(str(index + 1), f"lesson('choose', {index})", show=False) for index in range(MOST_CHOICES)),
    Binding("b", "lesson('go_back')", show=False),
    Binding("i", "lesson('give_hint')", show=False),
    Binding("o", "lesson('show_me')", show=False),
    Binding("y", "lesson('confirm')", show=False),
    Binding("k", "lesson('skip')", show=False),
    Binding("l", "lesson('leave')", show=False),
]


class _AnswerBox(Input):
    """Where an answer is typed. While it has the focus, every character goes into it and none is a key."""

    BINDINGS = [Binding("escape", "leave", show=False)]

    def action_leave(self) -> None:
        """The panel around it takes the focus, so the keys work again. Enter comes back."""
        assert isinstance(self.parent, Widget)
        self.parent.focus()


class _Place(NamedTuple):
    """Where a lesson is: at the question of a step, or at its explanation."""

    step: int
    done: bool


class LessonPanel(VerticalScroll):
    """Shows a `LessonRun`, and passes the student's keys on to it."""

    @dataclass
    class Closed(Message):
        """The lesson was left, or has come to its end."""

        lesson: Lesson
        finished: bool

    class Moved(Message):
        """Its step has changed, and so perhaps has the scene."""

    def __init__(self, desk: Desk, moved: Callable[[], None]) -> None:
        """`moved` is called when a lesson begins or ends, or comes to another step or to an explanation."""
        super().__init__()
        self.run: LessonRun | None = None
        self.display = False
        self._desk = desk
        self._moved = moved
        self._place_shown: _Place | None = None
        self._answer_given = ""  # the last one; the run's advice is about that
        self._title = Static(markup=False, id="lesson-title")
        self._verdict = Static(markup=False, id="verdict")
        self._text = Static(markup=False, id="lesson-text")
        self._choices = OptionList(compact=True)
        self._answer = _AnswerBox(compact=True, placeholder="your answer")
        self._advice = Static(markup=False, id="advice")
        self._next = Action("", partial(self.obey, "enter"), variant="success", id="next")

    def compose(self) -> ComposeResult:
        yield self._title
        yield self._verdict
        yield self._text
        yield self._choices
        yield self._answer
        yield self._advice
        yield self._next

    def lead(self, run: LessonRun | None) -> None:
        """Begin to show this lesson, or none."""
        self.run = run
        self.display = run is not None
        self._place_shown = None
        if run:
            self._follow(run)
        else:
            self._moved()

    def observe(self) -> None:
        """To be called ten times a second."""
        if self.run:
            self.run.observe()
            self._follow(self.run)

    def take_focus(self) -> bool:
        """Direct the keyboard to the panel. False if the lesson has no use for it, as during a task."""
        run = self.run
        if run is None or run.at_open_task:
            return False
        if run.done:
            self.focus()
        elif run.step.choices:
            self._choices.focus()
        else:
            self._answer.focus()
        return True

    def wants(self, command: object, choice: object = 0) -> bool:
        """Whether the command means something now. Textual hands both over with no type."""
        run = self.run
        if run is None:
            return False
        match command:
            case "enter":
                return not run.at_open_task  # during a task, Enter belongs to the slider
            case "choose":
                return not run.done and choice in range(len(run.step.choices))
            case "give_hint":
                return run.can_hint
            case "show_me":
                return run.can_show
            case "confirm":
                return run.step.confirm and not run.done
            case "skip":
                return not run.done
        return True

    def obey(self, command: str, choice: int = 0) -> None:
        run = self.run
        assert run is not None
        self._desk.record.refresh()  # tries that were used in another lab count here too
        match command:
            case "enter":
                self._obey_enter(run)
            case "choose":
                run.choose(choice)
            case "give_hint":
                self._answer_given = self._answer.value  # or how that is read would hide the hint
                run.give_hint()
            case "show_me":
                run.show_me()
            case "confirm":
                run.confirm()
            case "skip":
                self._go_on(run)
            case "go_back":
                run.go_back()
            case "start_over":
                run.start_over()
            case "leave":
                self.post_message(self.Closed(run.lesson, finished=False))
        self._follow(run)

    def _obey_enter(self, run: LessonRun) -> None:
        if run.done:
            self._go_on(run)
        elif run.step.choices:
            self._give_marked_choice(run)
        elif not self._answer.has_focus:
            self.take_focus()
        else:
            self._answer_given = self._answer.value
            run.answer(self._answer.value)
            self._answer.select_all()  # so that the next try replaces a wrong one
            self.take_focus()

    def _give_marked_choice(self, run: LessonRun) -> None:
        marked = self._choices.highlighted
        if marked is None:
            run.advice = "Press the number of your choice."
        else:
            run.choose(marked)

    def _go_on(self, run: LessonRun) -> None:
        had_next_step = run.go_on()
        if not had_next_step:
            self.post_message(self.Closed(run.lesson, finished=True))

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        event.stop()
        if self.wants("choose", event.option_index):
            self.obey("choose", event.option_index)

    def _follow(self, run: LessonRun) -> None:
        """Bring the panel up to date. Only what has changed is written anew, so a half-typed answer stays."""
        self._desk.keep()  # first, so that the screen never shows an answer that a crash could still lose
        advice = self._advice_for(run)
        if advice != self._advice.content:
            self._advice.update(advice)
        self._advice.display = bool(advice)
        place = _Place(run.index, run.done)
        if place != self._place_shown:
            self._place_shown = place
            self._show_text(run)
            self._show_ways_to_answer(run)
            self.scroll_home(animate=False)
            self._moved()
            self.post_message(self.Moved())

    def _advice_for(self, run: LessonRun) -> str:
        """What the run says of the last answer makes way for help with the next, once that is being typed."""
        if run.done or not run.step.ask:
            return run.advice
        rule = rule_for_answers(run.step, run.attempt)
        is_new_answer = self._answer.value != self._answer_given
        has_remark = run.advice not in ("", rule)
        if has_remark and not is_new_answer:
            return run.advice
        return f"{self._help_with_typing(run)} {rule}".strip()

    def _help_with_typing(self, run: LessonRun) -> str:
        """How to get back into the box, or how the number in it would be read."""
        if not self._answer.has_focus:
            return "Enter: type your answer."
        if run.step.ask == "number":
            with suppress(InputError):  # it may be only half typed
                return f"Read as {typed_number(self._answer.value).value:.6g}."
        return ""

    def on_input_changed(self) -> None:
        """The lab's clock stands still while it is paused, and would not bring the advice up to date."""
        if self.run:
            self._follow(self.run)

    def _show_text(self, run: LessonRun) -> None:
        self._title.update(run.lesson.heading(run.index))
        self._verdict.update(run.verdict)
        self._verdict.display = bool(run.verdict)
        paragraph_a_line = "\n".join(text for text in run.paragraphs if text)
        self._text.update(paragraph_a_line.replace("\n", "\n\n"))

    def _show_ways_to_answer(self, run: LessonRun) -> None:
        step = run.step
        self._choices.set_options(Content(f"{number}) {text}") for number, text in enumerate(step.choices, 1))
        self._choices.highlighted = None  # a marked choice would look like advice
        self._choices.display = bool(step.choices) and not run.done
        self._answer.value = ""
        self._answer_given = ""
        self._answer.display = bool(step.ask) and not run.done
        self._next.label = "Enter: finish" if run.at_last_step else "Enter: next"
        self._next.display = run.done
