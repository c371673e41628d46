"""Watching a student at a task: counting the tries, seeing when it is done, and giving advice meanwhile.

A task is a step with a `check`: conditions on the facts, which are the lab's present numbers by name. It has
passed once they all hold, and is done once its `evidence`, a second set of conditions, holds too. Time is
counted in looks at the lab, of which there are ten a second. In a students' copy, the check may hold only
what is to be waited for. Then the student has to `confirm` the settings, and the lecturer judges them.

`state.live` is the running simulation. Its `stimulus` is the one that is playing, such as a sine, and its
`response` is the measurement of how the receptors react; either may be None. It has settled once its averages
no longer drift. Overlays are the switches for what is drawn. The `attempt` goes into the student's record.
"""

from typing import NamedTuple

from adaptsim.base.setting import Value
from adaptsim.lab.lessons.attempt import Attempt
from adaptsim.lab.lessons.conditions import OF_A_RESPONSE, Facts, all_hold
from adaptsim.lab.lessons.draws import values_in_words
from adaptsim.lab.lessons.hints import NO_HINT, hint_for, way_to_go
from adaptsim.lab.lessons.replies import noted_unjudged, rule_for_answers
from adaptsim.lab.lessons.step import Step
from adaptsim.lab.live_response import LiveResponse
from adaptsim.lab.state import LabState
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.protocol import ChangingStimulus

TASK_DONE = "Done."
NOT_YET = "Not yet."  # comes before the hint, after a try that has failed

_LOOKS_BETWEEN_TRIES = 10  # changes in quicker succession, such as those of a dragged slider, are one try
_LOOKS_BEFORE_HELP = 80  # a model may be slow to settle, and a student is not left waiting for that


class _Doing(NamedTuple):
    """All that changes when the student tries something."""

    experiment: LiveResponse | ChangingStimulus | Model
    scene_settings: dict[str, Value]
    overlays: frozenset[str]  # only those that the task is about


class Task:
    """One go at a task. It is made before the lab is set up for its step.

    Attributes:
        passed: whether the check has held since the student's last change. The evidence may be still to come.
        has_tried: whether the student has changed anything.
    """

    def __init__(self, step: Step, state: LabState, attempt: Attempt) -> None:
        self.passed = False
        self._facts_when_passed: Facts = {}
        self._step = step
        self._state = state
        self._attempt = attempt
        self._earlier_response = state.live.response
        self._last_seen = self._doing()
        self._values_at_first = state.values()
        self.has_tried = False
        self._is_confirmed = False
        self._has_changed_mind = False
        self._looks_since_change = 0

    def overlook_changes(self) -> None:
        """What has been changed so far was the lesson's doing, and is no try."""
        self._last_seen = self._doing()
        self._values_at_first = self._state.values()

    def facts(self) -> Facts:
        """The lab's facts. Those of a response that began before the task are left out, so cannot meet it."""
        facts = self._state.facts()
        if self._state.live.response is not self._earlier_response:
            return facts
        return {name: value for name, value in facts.items() if name not in OF_A_RESPONSE}

    def look(self, facts: Facts) -> None:
        """Count a try if the student has changed something, and see whether the check holds."""
        self._looks_since_change += 1
        if self._doing() != self._last_seen:
            self._note_change()
        if all_hold(self._step.check, facts):
            self.passed = True
            self._facts_when_passed = facts
        attempt = self._attempt
        is_own_success = self.passed and not (attempt.show_me or self._step.confirm)
        if is_own_success and not attempt.was_right:
            attempt.note(self._settings_in_words(), True, facts, is_try=False)

    def ask_to_confirm(self) -> None:
        """The wish holds until the student changes something."""
        self.look(self.facts())
        self._is_confirmed = True
        self._has_changed_mind = False

    def conclude(self) -> str:
        """Once it is done. Returns what to tell the student."""
        if not self._step.confirm:
            return TASK_DONE
        settings = self._settings_in_words()
        return noted_unjudged(settings, settings, self._step, self._attempt, self._facts_when_passed).text

    def _settings_in_words(self) -> str:
        """Those that are free, such as "a0 = 0.15". If all are, those that the student has changed."""
        values = self._state.values()
        names = self._step.free
        if names is None:
            names = frozenset(name for name in values if values[name] != self._values_at_first[name])
        return values_in_words({name: values[name] for name in names if name in values}) or "done"

    def is_done(self, facts: Facts) -> bool:
        awaits_student = self._step.confirm and not self._is_confirmed
        return self.passed and all_hold(self._step.evidence, facts) and not awaits_student

    def advice(self, facts: Facts) -> str:
        """How it is going, or "" if there is nothing new to say."""
        if self._step.confirm:
            return self._how_to_confirm(facts)
        if self._stimulus_was_stopped():
            return self._not_yet(facts)
        if self.passed or self._outcome_is_open(facts):
            return self._while_waiting(facts)
        if self.has_tried and self._looks_since_change > _LOOKS_BETWEEN_TRIES:
            return self._not_yet(facts)
        return ""

    def _how_to_confirm(self, facts: Facts) -> str:
        awaited = self._step.evidence if self.passed else self._step.check
        has_nothing_to_wait_for = "measured" in self._step.checked_names and "measured" not in facts
        if self._is_confirmed and has_nothing_to_wait_for:
            advice = "No answer was taken: nothing is measured yet. Play the stimulus, and then press y."
        elif self._is_confirmed:
            advice = f"Your answer will be taken once the lab is ready. {way_to_go(awaited, facts)}"
        elif self._has_changed_mind:
            advice = "No answer was taken before this change. y gives your settings as they are now."
        else:
            advice = f"y gives your settings as the answer. {rule_for_answers(self._step, self._attempt)}"
        if self._attempt.hint:
            advice += f" {self._step.hint or NO_HINT}"
        return advice

    def _doing(self) -> _Doing:
        state = self._state
        experiment = state.live.response or state.live.stimulus or state.live.model
        overlays = state.overlays.intersection(self._step.checked_overlays)
        return _Doing(experiment, state.scene_values(), overlays)

    def _note_change(self) -> None:
        if not self.has_tried or self._looks_since_change > _LOOKS_BETWEEN_TRIES:
            self._attempt.tries += 1
        self._last_seen = self._doing()
        self._looks_since_change = 0
        self.has_tried = True
        self._has_changed_mind |= self._is_confirmed
        self._is_confirmed = False
        self.passed = False

    def _stimulus_was_stopped(self) -> bool:
        """The task has a stimulus to play, and the try has left neither that nor a response to it."""
        live = self._state.live
        if not (self.has_tried and self._step.stimulus):
            return False
        return live.stimulus is None and live.response is None

    def _outcome_is_open(self, facts: Facts) -> bool:
        """Whether the student's last try may yet succeed, by waiting."""
        if not self.has_tried or self._state.shown.settled:
            return False
        if self._state.live.stimulus is None:
            return True
        # The lab never settles while a stimulus plays. Only a response that is being measured can bring news.
        return "measured" in facts and not facts["measured"]

    def _while_waiting(self, facts: Facts) -> str:
        wait = "Paused: space goes on." if self._state.paused else "Watch ..."
        if self._attempt.hint:
            return f"{wait} {hint_for(self._step, facts)}"
        waits_to_settle = not self.passed and self._state.live.stimulus is None
        if waits_to_settle and self._looks_since_change > _LOOKS_BEFORE_HELP:
            return f"Not there yet. {hint_for(self._step, facts)}"
        return wait

    def _not_yet(self, facts: Facts) -> str:
        return f"{NOT_YET} {hint_for(self._step, facts)}"
