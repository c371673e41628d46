"""The panel that leads through a lesson while the Lab runs, and the bar of its keys.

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
from textual.containers import Horizontal, VerticalScroll
from textual.content import Content
from textual.message import Message
from textual.widget import Widget
from textual.widgets import Input, OptionList, Static

from adaptsim.base.checks import InputError
from adaptsim.base.typed_numbers import typed_number
from adaptsim.lab.lessons.run import LessonRun
from adaptsim.lab.lessons.step import MOST_CHOICES
from adaptsim.tui.dialogs import Action

LESSON_KEYS = [
    Binding("enter", "lesson('enter')", show=False, priority=True),
    *(Binding(str(index + 1), f"lesson('choose', {index})", show=False) for index in range(MOST_CHOICES)),
    Binding("b", "lesson('go_back')", show=False),
    Binding("i", "lesson('give_hint')", show=False),
    Binding("o", "lesson('show_me')", show=False),
    Binding("k", "lesson('skip')", show=False),
    Binding("l", "lesson('leave')", show=False),
]


class _KeyButton(Action):
    """A button that does what a key does, and names that key."""

    def __init__(self, key: str, word: str, act: Callable[[], object]) -> None:
        super().__init__(f"{key} {word}", act)
        self.can_focus = False
        self._key = key
        self._word = word

    def show_key(self, shown: bool) -> None:
        self.label = f"{self._key} {self._word}" if shown else self._word
        self.refresh(layout=True)  # or it would keep the width of its old label


class LessonBar(Horizontal):
    """The keys of a lesson, as buttons."""

    def __init__(self, run_action: Callable[[str], object]) -> None:
        """`run_action` carries out one of the Lab's actions, by name."""
        self._hint = _KeyButton("i", "Hint", partial(run_action, "lesson('give_hint')"))
        self._show_me = _KeyButton("o", "Show me", partial(run_action, "lesson('show_me')"))
        self._skip = _KeyButton("k", "Skip", partial(run_action, "lesson('skip')"))
        self._way_out = Static(" Esc: keys ")
        self._way_out.styles.width = "auto"
        super().__init__(
            self._way_out,
            _KeyButton("b", "Back", partial(run_action, "lesson('go_back')")),
            self._hint,
            self._show_me,
            self._skip,
            _KeyButton("l", "Leave", partial(run_action, "lesson('leave')")),
            _KeyButton("f", "Full", partial(run_action, "app.maximise")),
            _KeyButton("x", "Cursor", partial(run_action, "cursor")),
            _KeyButton("s", "Save", partial(run_action, "app.save")),
        )

    def on_mount(self) -> None:
        self.watch(self.screen, "focused", self._name_keys)  # Textual calls it whenever the focus moves

    def _name_keys(self, focused: Widget | None) -> None:
        """While an answer is typed, letters are no keys, and the buttons do not name them."""
        is_typing = isinstance(focused, _AnswerBox)
        self._way_out.display = is_typing
        for button in self.query(_KeyButton):
            button.show_key(not is_typing)

    def show(self, run: LessonRun | None) -> None:
        """Enable the buttons that apply."""
        self._hint.disabled = run is None or not run.can_hint
        self._show_me.disabled = run is None or not run.can_show
        self._skip.disabled = run is None or run.done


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
        """The lesson was left, or finished."""

        finished: bool

    def __init__(self, moved: Callable[[], None]) -> None:
        """`moved` is called when a lesson begins or ends, or comes to another step or to an explanation."""
        super().__init__()
        self.run: LessonRun | None = None
        self.display = False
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
            case "skip":
                return not run.done
        return True

    def obey(self, command: str, choice: int = 0) -> None:
        run = self.run
        assert run is not None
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
            case "skip":
                self._go_on(run)
            case "go_back":
                run.go_back()
            case "start_over":
                run.start_over()
            case "leave":
                self.post_message(self.Closed(finished=False))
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
            self.post_message(self.Closed(finished=True))

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        event.stop()
        if self.wants("choose", event.option_index):
            self.obey("choose", event.option_index)

    def _follow(self, run: LessonRun) -> None:
        """Bring the panel up to date. Only what has changed is written anew, so a half-typed answer stays."""
        advice = run.advice
        is_new_answer = self._answer.value != self._answer_given
        if not advice or is_new_answer:
            advice = self._help_with_typing(run) or advice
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

    def _help_with_typing(self, run: LessonRun) -> str:
        """How to get back into the box, or how the number in it would be read."""
        if run.done or not run.step.ask:
            return ""
        if not self._answer.has_focus:
            return "" if run.advice else "Enter: type your answer"
        if run.step.target:
            with suppress(InputError):  # it may be only half typed
                return f"Read as {typed_number(self._answer.value).value:.6g}"
        return ""

    def _show_text(self, run: LessonRun) -> None:
        self._title.update(f"{run.index + 1}/{len(run.lesson.steps)} {run.lesson.title}")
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
