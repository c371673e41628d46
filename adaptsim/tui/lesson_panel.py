"""Lessons: the list, and the panel that leads through one while the Lab runs."""

from dataclasses import dataclass
from functools import partial

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.content import Content
from textual.message import Message
from textual.widgets import OptionList, Static

from adaptsim.files.lesson import Lesson, Step, built_in_lessons, load_lesson
from adaptsim.tui.dialogs import Action
from adaptsim.tui.lab import Lab


class LessonList(Vertical):
    """The page that lists the lessons."""

    @dataclass
    class Chosen(Message):
        """A lesson is to start."""

        lesson: Lesson

    def __init__(self, own: Lesson | None) -> None:
        super().__init__(id="lessons", classes="page")
        self._lessons = [load_lesson(name) for name in built_in_lessons()]
        self._lessons += [own] if own and own not in self._lessons else []

    def compose(self) -> ComposeResult:
        yield Static(
            "About five minutes each. They need first-year physics, and no biology. Enter starts one.",
            classes="status",
        )
        entries = (
            Content.assemble((f"{number}. {lesson.title}", "bold"), f"\n   {lesson.summary}")
            for number, lesson in enumerate(self._lessons, 1)
        )
        yield OptionList(*entries, compact=True)

    def enter(self) -> None:
        self.query_one(OptionList).focus()

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.post_message(self.Chosen(self._lessons[event.option_index]))


class LessonPanel(Vertical):
    """Leads through a lesson. A prediction is judged only after the experiment that settles it."""

    BINDINGS = [
        Binding("up", "app.focus_previous", show=False),
        Binding("down", "app.focus_next", show=False),
    ]

    class Closed(Message):
        """The lesson was finished or left."""

    def __init__(self, lesson: Lesson, lab: Lab) -> None:
        super().__init__()
        self.lesson, self._lab = lesson, lab
        self.index, self.done = 0, False
        self._guess: tuple[Step, int] | None = None
        self._text, self._goal = Static(markup=False), Static(markup=False, id="goal")
        self._choices = [Action("", partial(self.choose, index), classes="choice") for index in range(6)]
        self._next = Action("Next", self.go_on, variant="primary", id="next")
        self._solve = Action("Show me", self.show_solution, id="show-me")

    @property
    def step(self) -> Step:
        return self.lesson.steps[self.index]

    def compose(self) -> ComposeResult:
        with VerticalScroll():
            yield self._text
            yield from self._choices
        with Horizontal(classes="buttons"):
            yield self._goal
            yield self._solve
            yield self._next
            yield Action("Leave", lambda: self.post_message(self.Closed()), id="leave")

    def on_mount(self) -> None:
        self._begin()

    def go_on(self) -> None:
        if self.index + 1 == len(self.lesson.steps):
            self.post_message(self.Closed())
        else:
            self.index += 1
            self._begin()

    def choose(self, choice: int) -> None:
        self._guess = self.step, choice
        if self._experiment_follows():
            self.go_on()
        else:
            self._finish()

    def show_solution(self) -> None:
        self._lab.show([condition.name for condition in self.step.check])
        self._lab.change(self.step.solution)

    def observe(self) -> None:
        if self.step.check and not self.done:
            facts = self._lab.state.facts()
            if missing := [str(condition) for condition in self.step.check if not condition.holds(facts)]:
                self._goal.update("Waiting for: " + ", ".join(missing), layout=False)
            else:
                self._finish()

    def _begin(self) -> None:
        step, lab = self.step, self._lab
        self.done = not step.check and not step.choices
        self.border_title = Content(f"{self.lesson.title} ({self.index + 1}/{len(self.lesson.steps)})")
        lab.set_class(step.view == "traces", "-traces-first")
        lab.change(step.model)
        lab.show(step.show)
        self._display([step.text, step.explanation] if self.done else [step.text])
        if step.check:
            sliders = [lab.query_one(f"#slider-{name}") for name in (*step.solution, "s")]
            next(slider for slider in sliders if slider.display).focus()
        elif step.choices:
            self._choices[0].focus()

    def _experiment_follows(self) -> bool:
        """Whether a task that changes or shows the physics comes before the next prediction."""
        for later in self.lesson.steps[self.index + 1 :]:
            if later.choices or (later.check and not _only_pins(later)):
                return not later.choices
        return False

    def _finish(self) -> None:
        self.done, verdict, reasons = True, "Done.", [self.step.explanation]
        if self._guess and not _only_pins(self.step):
            (asked, choice), self._guess = self._guess, None
            verdict = (
                "You predicted right."
                if choice == asked.answer
                else f"Not as you predicted. The answer: {asked.choices[asked.answer]}."
            )
            if asked is not self.step:
                reasons.append(asked.explanation)
        self._display([f"{verdict} {reasons[0]}", *reasons[1:]])

    def _display(self, paragraphs: list[str]) -> None:
        step, last = self.step, self.index + 1 == len(self.lesson.steps)
        self._text.update("\n".join(filter(None, paragraphs)))
        self._goal.update(
            "Choose with up, down and Enter, or click" if step.choices and not self.done else ""
        )
        for index, button in enumerate(self._choices):
            button.display = index < len(step.choices) and not self.done
            if button.display:
                button.label = Content(f"> {step.choices[index]}")
        self._solve.display = (
            bool(step.check)
            and not self.done
            and (bool(step.solution) or all(each.value is True for each in step.check))
        )
        self._next.label = "Skip" if not self.done else "Finish" if last else "Next"
        self._next.variant = "success" if self.done else "default"
        if self.done:
            self._next.focus()


def _only_pins(step: Step) -> bool:
    """Pinning a ghost prepares an experiment, and settles no prediction."""
    return [condition.name for condition in step.check] == ["ghost"]
