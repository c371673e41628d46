"""The kinds of result that a JSON file can hold, and how such a file is opened or repeated.

A new experiment needs one line in `KINDS`, and nothing else in this folder.
"""

from collections.abc import Callable
from dataclasses import dataclass

from adaptsim.base.checks import InputError
from adaptsim.base.documents import VERSION, Document, check_version, kind_of
from adaptsim.base.setting import Value
from adaptsim.exact.discrete import SavedDiscreteState
from adaptsim.experiments.course.result import SavedCourse
from adaptsim.experiments.fluctuations.result import SavedFluctuations
from adaptsim.experiments.swim.result import SavedSwim
from adaptsim.files.saved_checks import check_discrete, check_experiment, check_fit
from adaptsim.files.setup_document import setup_values, values_to_repeat
from adaptsim.fitting.result import SavedFit
from adaptsim.results.result import Saved
from adaptsim.results.steady import SavedSteadyState


@dataclass(frozen=True)
class Kind:
    """How the file of one kind of result is read.

    Attributes:
        make: The subclass of `Saved` that `load` returns for it.
        check: Checks and mends its entries.
        is_repeatable: Whether the file may be given in place of a setup, to run it again.
        advice: If not, what to do instead.
    """

    make: Callable[[Document], Saved]
    check: Callable[[Saved], None] = check_experiment
    is_repeatable: bool = True
    advice: str = ""


_SAVE_THE_CELL = "This is a fit. Save the fitted cell as a setup, with `adaptsim fit --out cell.toml`."

# By the file's format, after "adaptsim-".
KINDS = {
    "result": Kind(SavedSteadyState),
    "time-course": Kind(SavedCourse),
    "swim": Kind(SavedSwim),
    "fluctuations": Kind(SavedFluctuations),
    "fit": Kind(SavedFit, check_fit, is_repeatable=False, advice=_SAVE_THE_CELL),
    "discrete": Kind(SavedDiscreteState, check_discrete, is_repeatable=False),
}


def saved_result(document: Document, kind_name: str) -> Saved:
    """The document as a result that prints, plots and saves, with every entry checked."""
    check_version(document.get("version", VERSION))
    kind = KINDS[kind_name]
    saved = kind.make(document | {"format": f"adaptsim-{kind_name}"})
    try:
        kind.check(saved)
        saved.check_own_entries()
    except KeyError as missing:
        raise _damaged(f"it has no {missing}") from None
    except (TypeError, AttributeError):
        raise _damaged("an entry has the wrong form") from None
    return saved


def _damaged(cause: str) -> InputError:
    return InputError(f"This result is damaged: {cause}. Restore the file, or run it again.")


def values_to_run(document: Document) -> dict[str, Value]:
    """The flat values of a setup, or those that repeat a result."""
    kind = KINDS.get(kind_of(document))
    if kind:
        check_version(document.get("version", VERSION))
        if kind.is_repeatable:
            return values_to_repeat(document)
        if kind.advice:
            raise InputError(kind.advice)
    return setup_values(document)  # which refuses whatever is no setup
