"""Random numbers: looked up in tables of quantiles for speed, or drawn exactly."""

from functools import cache
from statistics import NormalDist
from typing import Any

import numpy as np

TABLE_SIZE = 2**16
RUN = 32  # neighbouring walkers that one look-up serves


@cache
def quantiles(kind: str) -> np.ndarray:
    """Quantiles at evenly spaced probabilities, scaled to a variance (normal) or a mean of exactly 1."""
    probabilities = (np.arange(TABLE_SIZE) + 0.5) / TABLE_SIZE
    if kind == "exponential":
        table = -np.log(probabilities)
        return table / table.mean()
    upper = np.array([*map(NormalDist().inv_cdf, probabilities[TABLE_SIZE // 2 :].tolist())])
    table = np.concatenate([-upper[::-1], upper])
    return table / table.std()


class TableNoise:
    """Sixteen raw bits pick a place in a shuffled table, and the run of entries there goes to 32 walkers.

    Each walker, and each unit of it, gets independent draws from the whole table, so averages are
    unbiased. Walkers of one run are correlated by about 1/256 with either sign, which moves a standard
    error by about 1% of itself.
    """

    def __init__(self, generator: np.random.Generator) -> None:
        self._generator = generator
        self._tables: dict[tuple[str, np.dtype], np.ndarray] = {}
        self._places = np.empty(0, np.intp)

    def normal(self, like: np.ndarray) -> np.ndarray:
        """Standard normal numbers with the shape and type of `like`."""
        return self._look_up("normal", like)

    def exponential(self, like: np.ndarray) -> np.ndarray:
        return self._look_up("exponential", like)

    def _look_up(self, kind: str, like: np.ndarray) -> np.ndarray:
        dtype = like.dtype
        table = self._tables.get((kind, dtype))
        if table is None:
            shuffled = self._generator.permutation(quantiles(kind)).astype(dtype)
            table = self._tables[kind, dtype] = np.concatenate([shuffled, shuffled[:RUN]])
        if like.ndim == 1:  # a loose selection, in which neighbours may belong to one walker
            return table[self._pick(len(like))]
        # Seeing each overlapping run as one opaque item lets NumPy copy it in one go.
        runs: Any = np.ndarray(TABLE_SIZE, _RUN_ITEMS[table.itemsize], table, 0, table.strides)
        units, walkers = like.shape
        numbers = runs[self._pick(units * -(-walkers // RUN))].view(dtype).reshape(units, -1)
        return np.ascontiguousarray(numbers[:, :walkers]) if walkers % RUN else numbers

    def _pick(self, count: int) -> np.ndarray:
        if count > len(self._places):
            bits = self._generator.bit_generator.random_raw(max(count, 2048))
            self._places = bits.view(np.uint16).astype(np.intp)
        places, self._places = self._places[:count], self._places[count:]
        return places


_RUN_ITEMS = {size: np.dtype((np.void, RUN * size)) for size in (4, 8)}


class GaussianNoise:
    """NumPy's exact samplers: slower, fully independent, and with unbounded tails."""

    def __init__(self, generator: np.random.Generator) -> None:
        self._generator: Any = generator

    def normal(self, like: np.ndarray) -> np.ndarray:
        return self._generator.standard_normal(like.shape, dtype=like.dtype)

    def exponential(self, like: np.ndarray) -> np.ndarray:
        return self._generator.standard_exponential(like.shape, dtype=like.dtype) + 1e-12  # never exactly 0


Noise = TableNoise | GaussianNoise
NOISES: dict[str, type[Noise]] = {"table": TableNoise, "gaussian": GaussianNoise}
