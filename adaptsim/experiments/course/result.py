"""The result of `time_course`.

A time course follows *units* (receptors) while the stimulus s changes. a is their activity, <a> its mean, and
m their methylation. It is either *simulated*, with many copies of the model (*walkers*), or *solved* exactly.
`report` gives the table to print, `charts` what to draw, and `doubts` the warnings that go with both.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from adaptsim.base.documents import VERSION, Document
from adaptsim.draw.chart import Panel, Slide
from adaptsim.model.parameters import Model
from adaptsim.results.curves import Curve, WithCurves, columns_of_curves, curve_charts, plotted_leniently
from adaptsim.results.estimate import Estimate
from adaptsim.results.estimates_report import Theory, estimates_report
from adaptsim.results.quantities import RESPONSES
from adaptsim.results.report import Report
from adaptsim.results.result import Saved


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TimeCourse(WithCurves):
    """The response to a stimulus, as `time_course` returns it.

    A curve has the arrays `value` and `uncertainty`, with an entry for each time. A summary is an `Estimate`,
    or None where it does not apply.

    Attributes:
        model: The `Model`, with the s at which it rested.
        settings: Those that were used, with the names of those that the user chose under "given".
        warnings: Doubts about the numbers, each with its cause and a remedy.
        notes: What helps to read a number.
        time: The times of the samples; for a recording, on its own clock.
        s: The stimulus at those times.
        mean_a, mean_m: Curves of the means, over walkers and units.
        heat_rate: A curve of the heat of all units, as a mean over the interval that ends at each time.
        entropy_production: The same for the entropy; None unless the course was solved.
        peak_response: The largest change of <a>, with its sign; None for a sine. If it swings both ways
            to within 10%, the earlier side counts.
        adaptation_time: From a step until that change is back at 1/e of its peak, if it gets there.
        extra_heat: The heat beyond the resting rate, from the onset to the end.
        gain, phase: For a sine, the amplitude of <a> over that of -ln s, and its lead in radians.
    """

    model: Model
    settings: Document
    warnings: list[str]
    time: np.ndarray
    s: np.ndarray
    mean_a: Curve
    mean_m: Curve
    heat_rate: Curve
    entropy_production: Curve | None = None
    notes: list[str] = field(default_factory=list)
    peak_response: Estimate | None = None
    adaptation_time: Estimate | None = None
    extra_heat: Estimate | None = None
    gain: Estimate | None = None
    phase: Estimate | None = None

    def curves(self) -> dict[str, Curve]:
        return {name: value for name, value in vars(self).items() if isinstance(value, Curve)}

    def ending_with(self, time: np.ndarray) -> "TimeCourse":
        """The course cut to its last len(time) samples, which are labelled with these times.

        A run begins with a sample at its own time 0, which the user may not have asked for, and a recording's
        clock need not start at 0.
        """
        last = slice(len(self.time) - len(time), None)

        def cut(curve: Curve) -> Curve:
            return Curve(curve.value[last], curve.uncertainty[last])

        entropy_production = cut(self.entropy_production) if self.entropy_production else None
        return replace(
            self,
            time=time,
            s=self.s[last],
            mean_a=cut(self.mean_a),
            mean_m=cut(self.mean_m),
            heat_rate=cut(self.heat_rate),
            entropy_production=entropy_production,
        )

    def columns(self) -> dict[str, list[float]]:
        """The curves under the names that the CSV file gives them."""
        return {"time": self.time.tolist(), "s": self.s.tolist()} | columns_of_curves(self.curves())

    def to_dict(self) -> Document:
        """The object that `--json` prints."""
        head = {"format": "adaptsim-time-course", "version": VERSION, "model": self.model.to_dict()}
        summary = {name: value.to_dict() for name, value in vars(self).items() if isinstance(value, Estimate)}
        return head | {
            "settings": self.settings,
            "warnings": self.warnings,
            "notes": self.notes,
            **summary,
            "curves": self.columns(),
        }

    def report(self) -> Report:
        return estimates_report(self.to_dict())

    def charts(self) -> list[Panel]:
        return curve_charts(self.to_dict())

    def doubts(self) -> list[str]:
        return self.warnings

    def plotted(self, y: str | None, x: str | None) -> Slide:
        return plotted_leniently(self, y, x)


@dataclass(frozen=True, eq=False, repr=False)
class CourseBesideExact(WithCurves):
    """A simulated course as the command shows it: beside the numbers and the curves of the exact one."""

    course: TimeCourse
    exact: TimeCourse

    def to_dict(self) -> Document:
        return self.course.to_dict()

    def report(self) -> Report:
        found = {name: getattr(self.exact, name) for name in RESPONSES if getattr(self.exact, name)}
        values = {name: estimate.value for name, estimate in found.items()}
        uncertainties = {name: estimate.uncertainty for name, estimate in found.items()}
        report = estimates_report(self.to_dict(), Theory("exact", values, uncertainties=uncertainties))
        its_own = [text for text in self.exact.warnings if text not in self.course.warnings]
        report.warnings.extend(f"the exact course: {text}" for text in its_own)
        return report

    def charts(self) -> list[Panel]:
        return curve_charts(self.to_dict(), self.exact.to_dict())

    def doubts(self) -> list[str]:
        return self.course.warnings


class SavedCourse(WithCurves, Saved):
    """A time course from a file."""

    needed_curves = ("time", "s", "mean_a")

    def report(self) -> Report:
        return estimates_report(self)

    def charts(self) -> list[Panel]:
        return curve_charts(self)
