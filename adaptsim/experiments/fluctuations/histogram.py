"""The paths counted by their entropy ds, and the two pictures of that.

The bins are equally wide, and 0 lies on an edge. So each has a mirror image, and the two can be compared:
the fluctuation theorem says that p(ds) / p(-ds) = e^ds, where p is the probability density.
"""

from dataclasses import dataclass, replace

import numpy as np

from adaptsim.base.checks import InputError
from adaptsim.base.digits import rounded
from adaptsim.base.documents import Document
from adaptsim.base.setting import Number, WholeNumber
from adaptsim.draw.chart import EXACT_COLOUR, Chart, Panel, Series, Span
from adaptsim.experiments.fluctuations.statistics import ROUNDING

_X_LABEL = "entropy of a path, ds"
_BINS_PER_SPREAD = 5
_LARGE_SAMPLE = 1000  # paths; fewer get bins twice as wide
_WIDTH_OF_A_SPIKE = 0.001  # the one bin of paths that all give 0
_LEFT_OUT = 5e-4  # of the paths on each side, or one far path would squeeze the picture
_FEWEST_PATHS = 10  # in a bin and in its mirror image, for the logarithm of their ratio to be fair
_POSITIVE_COLOUR = 0
_NEGATIVE_COLOUR = 1
_HEADROOM = 1.05

# What a file may hold.
_WIDTH = Number(1e-30, 1e30)
_BIN = WholeNumber(-1e15, 1e15)
_COUNT = WholeNumber(0, 1e12)


@dataclass(frozen=True, eq=False)
class EntropyHistogram:
    """counts[i] is the number of paths with ds from `width` * (`first_bin` + i) up to one `width` more."""

    width: float
    first_bin: int
    counts: np.ndarray

    @classmethod
    def of(cls, entropy: np.ndarray, width: float | None = None) -> "EntropyHistogram":
        width = width or bin_width(float(entropy.std()), len(entropy))
        bins = np.floor((entropy + ROUNDING) / width).astype(int)  # 0, however it is rounded, is not negative
        first_bin = int(bins.min())
        return cls(width, first_bin, np.bincount(bins - first_bin))

    @property
    def centres(self) -> np.ndarray:
        return self.width * (self.first_bin + np.arange(len(self.counts)) + 0.5)

    def distribution_chart(self, span: Span | None = None) -> Chart:
        """With the negative side in a colour of its own. Without a `span`, the axis fits the paths."""
        is_negative = self.centres < 0
        share = self.counts[is_negative].sum() / self.counts.sum()
        negative = self._bars(f"ds < 0: {100 * share:.3g}% of the paths", is_negative, _NEGATIVE_COLOUR)
        others = self._bars(self._name_of_others(), ~is_negative, _POSITIVE_COLOUR)
        sides = [negative, replace(others, marker=":")]  # which tells them apart where there is no colour
        series = [side for side in sides if len(side.x) > 0]
        y_span = (0, _HEADROOM * self._density.max())
        title = "entropy of single paths"
        return Chart(title, _X_LABEL, "p(ds)", series, x_span=span or self._span(), y_span=y_span)

    @property
    def is_all_zero(self) -> bool:
        """As in equilibrium."""
        return self.first_bin == 0 and len(self.counts) == 1 and self.width == _WIDTH_OF_A_SPIKE

    def _name_of_others(self) -> str:
        if self.is_all_zero:
            return "ds = 0 on every path"
        return "ds > 0" if self.first_bin < 0 else "ds > 0 on every path"

    @property
    def _density(self) -> np.ndarray:
        return self.counts / (self.counts.sum() * self.width)

    def _bars(self, label: str, chosen: np.ndarray, colour: int) -> Series:
        """The line along the top of these bins, with a point at both ends of each."""
        left = self.centres[chosen] - self.width / 2
        both_ends = np.column_stack([left, left + self.width]).ravel()
        return Series(label, both_ends, np.repeat(self._density[chosen], 2), "filled", colour)

    def _span(self) -> Span:
        """It takes in 0, and nearly all the paths."""
        if self.is_all_zero:
            return -1, 1
        share_up_to = np.cumsum(self.counts) / self.counts.sum()
        low, high = self.centres[np.searchsorted(share_up_to, [_LEFT_OUT, 1 - _LEFT_OUT])]
        return min(low, 0) - self.width, max(high, 0) + self.width

    def log_ratios(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """ds, ln[p(ds) / p(-ds)] and its standard error, for each bin whose mirror image has enough paths."""
        pairs = max(min(-self.first_bin, self.first_bin + len(self.counts)), 0)
        above_zero = -self.first_bin + np.arange(pairs)  # the indices of the bins, outwards from 0
        below_zero = -self.first_bin - 1 - np.arange(pairs)
        # Choosing bins by their count below zero would favour the lucky ones, and bend the line.
        expected_below = self.counts[above_zero] * np.exp(-self.centres[above_zero])
        is_fair = (expected_below >= _FEWEST_PATHS) & (self.counts[below_zero] > 0)
        positive = self.counts[above_zero[is_fair]]
        negative = self.counts[below_zero[is_fair]]
        errors = np.sqrt(1 / positive + 1 / negative)  # a count n is uncertain by sqrt(n)
        return self.centres[above_zero[is_fair]], np.log(positive / negative), errors

    def theorem_chart(self) -> Chart | None:
        """None if too few paths are negative."""
        entropy, log_ratio, errors = self.log_ratios()
        if len(entropy) == 0:
            return None
        ends = [0, entropy[-1] + self.width / 2]
        theorem = Series("the theorem: slope 1", ends, ends, "line", EXACT_COLOUR)
        measured = Series("counted paths", entropy, log_ratio, "points", _POSITIVE_COLOUR, y_error=errors)
        return Chart("fluctuation theorem", _X_LABEL, "ln[p(ds) / p(-ds)]", [theorem, measured])

    def charts(self) -> list[Panel]:
        theorem = self.theorem_chart()
        return [self.distribution_chart(), theorem] if theorem else [self.distribution_chart()]

    # In a file.

    def to_dict(self) -> Document:
        return {"width": self.width, "first_bin": self.first_bin, "counts": self.counts.tolist()}

    @classmethod
    def from_dict(cls, entries: Document) -> "EntropyHistogram":
        width = _WIDTH.parse("width", str(entries["width"]))
        first_bin = _BIN.parse("first_bin", str(entries["first_bin"]))
        counts = np.array([_COUNT.parse("counts", str(count)) for count in entries["counts"]], dtype=int)
        if counts.sum() == 0:
            raise InputError("The histogram of this result is empty. Restore the file, or run it again.")
        return cls(width, first_bin, counts)


def bin_width(spread: float, paths: int) -> float:
    """For so many paths, whose ds has the standard deviation `spread`."""
    if spread <= ROUNDING:
        return _WIDTH_OF_A_SPIKE
    bins = _BINS_PER_SPREAD if paths >= _LARGE_SAMPLE else _BINS_PER_SPREAD / 2
    return rounded(spread / bins, digits=1)
