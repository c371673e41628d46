"""Single paths as a table, which the lab saves. ds is the entropy that one path has produced."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from adaptsim.draw.chart import Panel
from adaptsim.experiments.fluctuations.histogram import EntropyHistogram
from adaptsim.results.rows import grouped
from adaptsim.results.table import Table


class PathTable(Table):
    """A row for each path: its number, its duration and its ds. See results/table.py for the attributes."""

    signs = {"path_entropy"}
    usual = ("path", "duration", "path_entropy")
    drawn = ("path_entropy",)
    across = "path"
    rows_printed = 5  # one path says little

    def chosen_charts(self, ys: Sequence[str], x: str | None) -> list[Panel]:
        """A histogram of ds for each duration, unless something else is asked for."""
        if x or any(y != "path_entropy" for y in ys):
            return super().chosen_charts(ys, x)
        with_entropy = [row for row in self if row.get("path_entropy") is not None]
        charts: list[Panel] = []
        for (duration,), rows in grouped(with_entropy, ["duration"]).items():
            entropy = np.array([row["path_entropy"] for row in rows])
            chart = EntropyHistogram.of(entropy).distribution_chart()
            if duration is not None:
                chart = replace(chart, title=f"{chart.title}, duration = {duration:g}")
            charts.append(chart)
        return charts


def path_table(entropy: np.ndarray, duration: float) -> PathTable:
    numbers = list(range(1, len(entropy) + 1))
    durations = [duration] * len(entropy)
    return PathTable.of_columns({"path": numbers, "duration": durations, "path_entropy": entropy.tolist()})
