"""The numbers under the pictures of the scene Paths.

    all 100,000 paths are counted
    mean <ds>        1.1092 +/- 0.0061   before 0.221     exact 1.108

A *count* (count.py) gathers paths, and ds is the entropy that one of them produces. <...> is a mean over the
paths. *Before* is a count that has been pinned. While the bench is *blind*, exact values are hidden.
"""

import math
from collections.abc import Sequence

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY
from adaptsim.lab.bench import Bench
from adaptsim.lab.pictures import colours
from adaptsim.lab.pictures.formats import estimate_text
from adaptsim.lab.pictures.readout import THEORY_COLUMN, VALUE_COLUMN, label_of, write_value
from adaptsim.lab.scenes.paths.count import Count

LABELS = {
    "mean_entropy": "mean <ds>",
    "var_entropy": "variance of ds",
    "negative_fraction": "share of ds < 0",
    "exponential_mean": "mean <e^-ds>",
    "uncertainty_ratio": "var. / (2 <ds>)",
}
_CELL_WIDTH = 17  # of a value to compare with

# Each remark in several lengths. The first that fits is shown.
_RARE_PATHS = (
    "rare paths carry <e^-ds>, so do not trust it: use shorter paths",
    "do not trust <e^-ds>: rare paths",
    "do not trust <e^-ds>",
)
_OTHER_DOUBT = (
    "in doubt: the command under the key s says why",
    "in doubt: see the command under s",
    "in doubt",
)


def draw_readout(
    canvas: Canvas, bench: Bench, count: Count, before: Count | None, names: Sequence[str]
) -> None:
    palette = bench.palette
    width = canvas.glyphs.shape[1]
    remarks = _remarks(count, names)
    is_final = count.settled and not remarks
    colour = colours.SETTLED if is_final else colours.NOT_SETTLED
    ink = palette.ink(colour)
    canvas.write(1, 0, _headline(count, remarks, width - 1, paused=bench.paused), ink)
    for row, name in enumerate(names, start=1):
        canvas.write(1, row, LABELS.get(name, label_of(name)), palette.ink(GREY))
        canvas.write(1 + VALUE_COLUMN, row, _value_text(count, name))
        _draw_comparisons(canvas.part(1 + THEORY_COLUMN, row, width, 1), bench, count, before, name)


def _remarks(count: Count, names: Sequence[str]) -> Sequence[str]:
    """The gravest doubt about the numbers that are shown, in several lengths."""
    verdict = count.verdict()
    others = [warning for warning in verdict.warnings if warning not in verdict.rare_paths]
    if others:
        return (others[0], *_OTHER_DOUBT)
    return _RARE_PATHS if verdict.rare_paths and "exponential_mean" in names else ()


def _headline(count: Count, remarks: Sequence[str], room: int, *, paused: bool) -> str:
    pause = "PAUSED, " if paused else ""
    if not remarks:
        return pause + _progress(count)
    share_counted = count.paths / count.planned_paths
    progress = "all counted" if count.settled else f"counting {share_counted:.0%}"
    lines = [f"{pause}{progress}; {remark}" for remark in remarks]
    return next((line for line in lines if len(line) <= room), lines[-1])


def _progress(count: Count) -> str:
    if count.obstacle:
        return "no paths"
    if count.plan is None:
        return "solving for the exact density ..."
    if count.settled:
        return f"all {count.paths:,} paths are counted"
    if count.paths == 0:
        return f"the first paths are {count.share_of_batch:.0%} done"
    return f"counting: {count.paths:,} of {count.planned_paths:,} paths"


def _value_text(count: Count, name: str) -> str:
    found = count.estimates()
    if name in found:
        return estimate_text(found[name])
    if name not in LABELS:
        return "(not of a path)"
    return "(<ds> is about 0)" if count.paths else "(no paths)"


def _draw_comparisons(row: Canvas, bench: Bench, count: Count, before: Count | None, name: str) -> None:
    """The pinned value, and then the exact one if there is room."""
    column = 0
    if before and name in before.estimates():
        write_value(row, "before", before.estimates()[name].value, bench.palette.ink(colours.GHOST))
        column = _CELL_WIDTH
    exact = count.exact_values()
    if name in exact:
        value = math.nan if bench.is_blind else exact[name]
        cell = row.part(column, 0, _CELL_WIDTH, 1)
        write_value(cell, "exact", value, bench.palette.ink(colours.EXACT), digits=4)
