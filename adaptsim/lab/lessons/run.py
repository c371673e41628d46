"""Leading through a lesson: setting each scene, and judging what the student does."""

from typing import Any

from adaptsim.base.checks import InputError
from adaptsim.base.setting import REAL
from adaptsim.lab.lessons.conditions import CONTROLS, OVERLAYS, SCENE, Condition
from adaptsim.lab.lessons.lesson import Lesson, Step
from adaptsim.lab.lessons.record import Attempt
from adaptsim.lab.live_run import level_after
from adaptsim.lab.state import LabState
from adaptsim.results.quantities import QUANTITIES, RESPONSES

TRACE_VIEWS = ("traces", "s", "a", "m", "heat")
_OF_A_RESPONSE = (*RESPONSES, "stimulus", "fold", "period", "measured")
_PAUSE_BETWEEN_TRIES = 10  # looks, of which there are ten a second


class LessonRun:
    """One pass through a lesson.

    The student reads the `verdict` on a finished step, the `paragraphs`, and `advice` on how it is going.
    """

    def __init__(self, lesson: Lesson, state: LabState, attempts: list[Attempt]) -> None:
        self.lesson, self.state, self.attempts = lesson, state, attempts
        self._guess: tuple[Step, int] | None = None
        self._tried, self._still = False, 0  # whether anything was changed, and how many looks ago
        self._held: object = None  # the response at whose end the lab was paused
        self._rebuild(0)
        self._begin(0)

    @property
    def step(self) -> Step:
        return self.lesson.steps[self.index]

    @property
    def attempt(self) -> Attempt:
        return self.attempts[self.index]

    @property
    def can_show(self) -> bool:
        switches_only = all(each.name in OVERLAYS.options for each in self.step.check)
        solvable = self.step.kind == "task" and (bool(self.step.solution) or switches_only)
        return not self.done and (solvable or self.step.kind == "number")

    def go_on(self) -> bool:
        """To the next step, skipping this one if it is not done. False at the end of the lesson."""
        if not self.done:
            self.attempt.skipped, self._guess = True, None
        if self.index + 1 == len(self.lesson.steps):
            return False
        if self.step.check and not self.done:  # what follows may count on its outcome
            self._replay(self.index + 1)
        else:
            self._begin(self.index + 1)
            if self._solved_by_detour():
                self._replay(self.index)
        return True

    def go_back(self) -> None:
        """To the step before; from an explanation, to the beginning of its own step."""
        explained = self.done and self.step.kind != "reading"
        self._replay(self.index if explained else max(self.index - 1, 0))

    def start_over(self) -> None:
        self._replay(self.index)

    def choose(self, choice: int) -> None:
        """A prediction is judged only after the experiment that settles it."""
        self.attempt.note(self.step.choices[choice], choice == self.step.answer)
        self._guess, self.attempt.done = (self.step, choice), True
        if self._experiment_follows():
            self._begin(self.index + 1)
        else:
            self._finish("")

    def answer(self, text: str) -> None:
        """A number or a sentence."""
        if not (text := text.strip()):
            self.advice = "Type your answer, then press Enter."
        elif self.step.ask == "sentence":
            self.attempt.note(text, None)
            self._finish("Your answer is in the record.")
        elif (true := self._true_number()) is not None:
            try:
                number = REAL.parse("Your answer", text.replace(",", "."))
            except InputError:
                self.advice = "That is not a number. Write it like 0.25 or 3e-4."
                return
            self.attempt.note(text, right := self.step.answer.accepts(number, true))
            self.advice = f"Not {text}. {self.step.hint or 'Try again.'}"
            if right:
                self._finish(f"Right: it is {true:.3g}.")

    def give_hint(self) -> None:
        if not self.done:
            self.attempt.hint = True
            self.advice = self._hint(self._facts())

    def show_me(self) -> None:
        """From the scene that the author had in mind, so that no detour can spoil it."""
        self.attempt.show_me = True
        if self.step.check:
            self._replay(self.index)
            self._solve(self.step)
            self._last_seen = self._doing()
        elif (true := self._true_number()) is not None:
            self._finish(f"It is {true:.3g}.")

    def observe(self) -> None:
        """Look at the lab. To be called ten times a second."""
        if self.step.check and not self.done:
            self._judge_task(self._facts())
        response = self.state.live.response
        waiting = self.step.check and not self.done
        if response and response.finished and response is not self._held and not waiting:
            self._held = response  # or it would scroll away while the student reads about it
            self.state.paused = self.state.paused or self.state.view in TRACE_VIEWS

    def _solved_by_detour(self) -> bool:
        """Whether the sliders already stand where this step asks the student to put them."""
        asked, facts = [each for each in self.step.check if each.name in CONTROLS], self._facts()
        return bool(asked and self.step.solution) and all(each.holds(facts) for each in asked)

    def _judge_task(self, facts: dict[str, Any]) -> None:
        self._still += 1
        if self._doing() != self._last_seen:
            if self._still > _PAUSE_BETWEEN_TRIES or not self._tried:
                self.attempt.tries += 1
            self._last_seen, self._still, self._tried, self.passed = self._doing(), 0, True, False
        self.passed = self.passed or all(each.holds(facts) for each in self.step.check)
        live = self.state.live
        if self.passed and all(each.holds(facts) for each in self.step.evidence):
            self._finish("Done.")
        elif self._tried and self.step.stimulus and not (live.stimulus or live.response):  # it was stopped
            self.advice = f"Not yet. {self._hint(facts)}"
        elif self.passed or (
            self._tried
            and not self.state.shown.settled
            and not (live.stimulus and facts.get("measured", True))
        ):
            self.advice = "Paused: space goes on." if self.state.paused else "Watch ..."
            if self.attempt.hint:
                self.advice += f" {self._hint(facts)}"
            elif not (self.passed or live.stimulus) and self._still > 8 * _PAUSE_BETWEEN_TRIES:
                self.advice = f"Not there yet. {self._hint(facts)}"
        elif self._tried and self._still > _PAUSE_BETWEEN_TRIES:
            self.advice = f"Not yet. {self._hint(facts)}"

    def _hint(self, facts: dict[str, Any]) -> str:
        missing = [each for each in self.step.check if not each.holds(facts)]
        missing.sort(key=lambda each: each.name == "settled")
        return self.step.hint or (_in_words(missing[0], facts) if missing else "This step has no hint.")

    def _doing(self) -> tuple:
        """What changes when the student tries something."""
        live, switches = self.state.live, self.state.overlays & {each.name for each in self.step.check}
        return live.response or live.stimulus or live.model, self.state.swimming, switches

    def _facts(self) -> dict[str, Any]:
        """A task cannot be met by a response that began before it."""
        facts, response = self.state.facts(), self.state.live.response
        stale = self.step.check and response is self._earlier_response
        return {name: value for name, value in facts.items() if not (stale and name in _OF_A_RESPONSE)}

    def _true_number(self) -> float | None:
        if (true := self.step.answer.true_value(self._facts())) is None:
            self.advice = "That is not measured yet. Wait, or press r to set the scene again."
        return true

    def _begin(self, index: int) -> None:
        self.index = index
        step, state = self.step, self.state
        self.done, self.passed, self._tried, self._still = step.kind == "reading", False, False, 0
        self.attempt.done = self.attempt.done or self.done
        self.paragraphs = [step.text, step.explanation] if self.done else [step.text]
        self.verdict = self.advice = ""
        self._earlier_response = state.live.response
        self._set_scene(step)
        if step.play or (step.check and step.stimulus):
            state.start_from_rest()
        if step.play:
            state.live.play(state.stimulus)
        if step.check or step.model or step.play or step.view not in TRACE_VIEWS:
            state.paused = False
        self._last_seen = self._doing()

    def _set_scene(self, step: Step) -> None:
        state = self.state
        state.switch(on=step.show, off=step.hide)
        if step.model or step.stimulus:
            state.live.stop()
        state.set(step.model | step.stimulus)
        if step.model.keys() - {state.exact.varied}:  # the old points would not lie on the new curve
            state.settled_states.clear()
        state.starting_s = state.live.model.s
        state.view, state.speed, state.free = step.view, step.speed or state.speed, step.free
        if step.free is not None and step.check and step.stimulus:
            state.free = step.free | {"play"}

    def _solve(self, step: Step) -> None:
        self.state.switch(on=[each.name for each in step.check if each.name in OVERLAYS.options])
        self.state.set(step.solution)
        if step.solution.keys() - SCENE:
            self.state.live.play(self.state.stimulus)

    def _replay(self, index: int) -> None:
        """Begin a step as if all before it had been solved. If it builds on the last, show that live."""
        first, steps = index, self.lesson.steps
        while first > 0 and not (steps[first].check or steps[first].model or steps[first].play):
            first -= 1
        self._rebuild(first)
        for step in steps[first:index]:
            self._set_scene(step)
            self._solve(step)
            if step.play:
                self.state.live.play(self.state.stimulus)
        self._begin(index)

    def _rebuild(self, index: int) -> None:
        """The settled scene in which the steps before this one leave the lab."""
        state, live = self.state, self.state.live
        ghost, states = state.ghost, dict(state.settled_states) if index else {}
        state.restart(self.lesson.model)
        state.exact.varied = "s"
        for step in self.lesson.steps[:index]:
            self._set_scene(step)
            state.switch(on=[each.name for each in step.check if each.name in OVERLAYS.options])
            state.set(step.solution)
            if step.play or step.solution.keys() - SCENE:
                state.set({"s": level_after(state.stimulus, live.model.s)})
        state.set(self.lesson.steps[index].model)
        live.come_to_rest()
        state.empty_dish()
        state.settled_states, state.ghost = states, (ghost or state.ghost) if state.ghost else None
        state.collect()

    def _experiment_follows(self) -> bool:
        """Whether a task that changes or shows the physics comes before the next question."""
        for later in self.lesson.steps[self.index + 1 :]:
            if later.choices or later.ask or (later.check and not _only_pins(later)):
                return bool(later.check)
        return False

    def _finish(self, verdict: str) -> None:
        reasons = [self.step.explanation]
        if self._guess and not _only_pins(self.step):
            (asked, choice), self._guess = self._guess, None
            wrong = f"Not as you predicted. The answer: {asked.choices[asked.answer]}."
            verdict = "You predicted right." if choice == asked.answer else wrong
            if asked is not self.step:
                reasons.append(asked.explanation)
        self.done = self.attempt.done = True
        self.verdict, self.paragraphs, self.advice = verdict, reasons, ""


def _only_pins(step: Step) -> bool:
    """Pinning a ghost prepares an experiment, and settles no prediction."""
    return [condition.name for condition in step.check] == ["ghost"]


def _in_words(missing: Condition, facts: dict[str, Any]) -> str:
    """Which way to go, without giving the number away."""
    name = missing.name
    if name in OVERLAYS.options:
        return f"Switch on the overlay {name}."
    if name in _OF_A_RESPONSE and not facts.get("measured"):
        return "Once the lab has settled, change the stimulus once, and wait."
    if name in ("settled", "time", "elapsed") or name not in facts:
        return "Wait a little longer."
    words = name if name in SCENE else f"The {(QUANTITIES | RESPONSES).get(name, name.replace('_', ' '))}"
    if isinstance(missing.value, str) or facts[name] == missing.value:
        return f"{words} is not right yet."
    return f"{words} is too {'high' if facts[name] > missing.value else 'low'}."
