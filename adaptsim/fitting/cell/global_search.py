"""Finding the lowest of the cost's minima, and not just the nearest.

The cost has false minima. Above all, under steps much faster than adaptation, a cell that never adapts and
has the wrong a0 fits nearly as well as the true one. So we try a wide grid of cells, and walk downhill from
the best of each region of that grid. x holds the coordinates ln hill, ln(a0 / (1 - a0)) and ln omega_m.

The numbers here trade time against the risk of a false minimum. `tests/benchmarks/fits.py search` holds them.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from adaptsim.fitting.cell.noiseless import responses
from adaptsim.fitting.cell.search import A0, HILL, OMEGA_M, Search

# The grid.
_SWINGS = (0.15, 0.5, 1.5, 4, 10, 30)  # hill times the range of ln s: from a faint response to all or nothing
_SHIFTS_OF_A0 = (-2, -1, -0.4, 0, 0.4, 1, 2)  # in x, from the mean activity
_USUAL_A0S = (0.05, 0.95)  # the mean is moved into this range
_TIMES = 12  # adaptation times
_SHORTEST_TIME = 0.5  # intervals between samples
_LONGEST_TIME = 4  # lengths of the recording

# The walks.
_TIMES_PER_REGION = 2
_FEWEST_WALKS = 2  # from the most promising starts. The others are made only if they are quick:
_QUICK = 2000  # steps for each curve
_SAME_MINIMUM = 0.05  # in each coordinate
_RIVAL = (
    1.5  # times the lowest cost in the sketch: a minimum below this may yet win, once every sample counts
)
_MOST_RIVALS = 3

# With a lag, the equations are stepped in time.
_MUCH_FINER = 1.2  # if the end of the last walk needs so many times its time steps, it is repeated
_FASTEST_WITH_LAG = 2  # hill times omega_m times the interval between samples, at the start of a walk

# The sketch of a recording.
_POOL_GROWTH = 1.15  # from one pool of samples to the next
_MOST_POOLS = 2000
_MOST_POOLS_FOR_GRID = 200


class _Start(NamedTuple):
    """Where a walk begins."""

    search: Search
    x: np.ndarray


class Minimum(NamedTuple):
    """Where the cost of a search is least."""

    search: Search
    x: np.ndarray
    cost: float


def lowest_minimum(search: Search, held: np.ndarray, omega_a: float | None = None) -> Minimum:
    """The coordinates that are not free come from `held`. With `omega_a`, the minimum's search has a lag."""
    sketch = _sketch(search, _MOST_POOLS)
    starts = [_start(sketch, x, omega_a) for x in _best_of_grid(search, held)]
    quick_ones = [start for start in starts[_FEWEST_WALKS:] if start.search.steps_per_curve <= _QUICK]
    ends = _walked(starts[:_FEWEST_WALKS] + quick_ones)

    finalists = [_start(search, x, omega_a) for x in _distinct_rivals(ends)]  # now with every sample
    finalists.sort(key=lambda start: start.search.cost(start.x))
    lowest = _walked(finalists)[0]
    if omega_a is None:
        return lowest
    again = _start(search, lowest.x, omega_a)  # with time steps that suit where the walk has ended
    if again.search.steps_per_curve > _MUCH_FINER * lowest.search.steps_per_curve:
        return _walked([again])[0]
    return lowest


def _start(search: Search, x: np.ndarray, omega_a: float | None) -> _Start:
    """With a lag, a recovery within one interval needs very short time steps, and no sample would show it.

    So such a start is slowed down.
    """
    if omega_a is not None and search.free[OMEGA_M]:
        fastest = math.log(_FASTEST_WITH_LAG / search.data.interval) - x[HILL]
        x = x.copy()
        x[OMEGA_M] = min(x[OMEGA_M], fastest)
    return _Start(search.lagging(omega_a, x), x)


def _walked(starts: list[_Start]) -> list[Minimum]:
    """Where a walk from each start ends, the lowest first. One that cannot become the lowest is cut short."""
    ends: list[Minimum] = []
    for search, start in starts:
        to_beat = min((end.cost for end in ends), default=0.0)
        x = search.nearest_minimum(start, goal=to_beat)
        if search.cost(x) < to_beat:
            x = search.nearest_minimum(x)
        ends.append(Minimum(search, x, search.cost(x)))
    return sorted(ends, key=lambda end: end.cost)


def _distinct_rivals(ends: list[Minimum]) -> list[np.ndarray]:
    """The lowest end, which comes first, and those that are elsewhere and not much higher."""
    kept: list[np.ndarray] = []
    for end in ends:
        is_new = all(np.abs(end.x - x).max() > _SAME_MINIMUM for x in kept)
        if is_new and end.cost <= _RIVAL * ends[0].cost:
            kept.append(end.x)
    return kept[:_MOST_RIVALS]


def _best_of_grid(search: Search, held: np.ndarray) -> list[np.ndarray]:
    """The best x in each range of adaptation times, the most promising first. The grid has no lag."""
    grid = _grid(search, held)
    cells = grid.reshape(-1, len(held))
    hill, odds, omega_m = np.exp(cells).T
    sketch = _sketch(search, _MOST_POOLS_FOR_GRID).data
    curves = responses(search.steps, sketch.time, hill, odds / (1 + odds), omega_m)
    costs = sketch.weights**2 @ (curves - sketch.activity[:, None]) ** 2

    cells_per_region = len(cells) // _TIMES * _TIMES_PER_REGION
    best_of_region: dict[int, np.ndarray] = {}
    for cell in np.argsort(costs).tolist():
        best_of_region.setdefault(cell // cells_per_region, cells[cell])
    return list(best_of_region.values())


def _grid(search: Search, held: np.ndarray) -> np.ndarray:
    """x, as [adaptation time, hill, a0, coordinate]."""
    data = search.data
    low, high = search.bounds
    range_of_ln_s = np.ptp(np.cumsum(np.append(0, search.steps.size)))
    mean_activity = np.average(data.activity, weights=data.weights**2).clip(*_USUAL_A0S)
    times = np.geomspace(_SHORTEST_TIME * data.interval, _LONGEST_TIME * np.ptp(data.time), _TIMES)

    grid = np.empty((_TIMES, len(_SWINGS), len(_SHIFTS_OF_A0), len(held)))
    grid[..., HILL] = np.log(np.array(_SWINGS) / range_of_ln_s)[:, None]
    grid[..., A0] = math.log(mean_activity / (1 - mean_activity)) + np.array(_SHIFTS_OF_A0)
    grid[..., OMEGA_M] = 0
    grid = np.where(search.free, grid.clip(low, high), held)
    hill = np.exp(grid[..., HILL])
    a0 = 1 / (1 + np.exp(-grid[..., A0]))
    grid[..., OMEGA_M] = -np.log(2 * hill * a0 * (1 - a0) * times[:, None, None])
    return np.where(search.free, grid.clip(low, high), held)


def _sketch(search: Search, most_pools: int) -> Search:
    """Nearly the same search, but quicker: neighbouring samples are pooled into their mean.

    The response changes ever more slowly after a step, so the pools grow from each step on.
    If there are still too many, we keep a random choice of them.
    """
    data = search.data
    last_step, _ = search.steps.before(data.time)
    samples_since_step = np.arange(len(last_step)) - np.searchsorted(last_step, last_step)
    pool_since_step = np.log1p(samples_since_step) // math.log(_POOL_GROWTH)
    begins_pool = (samples_since_step == 0) | (np.diff(pool_since_step, prepend=0) != 0)
    pool = np.cumsum(begins_pool) - 1

    shares = data.weights**2
    totals = np.bincount(pool, shares)
    kept = np.sort(np.random.default_rng(0).permutation(len(totals))[:most_pools])
    pooled = replace(
        data,
        time=(np.bincount(pool, shares * data.time) / totals)[kept],
        activity=(np.bincount(pool, shares * data.activity) / totals)[kept],
        uncertainty=1 / np.sqrt(totals[kept]),
    )
    return replace(search, data=pooled, is_rough=True)
