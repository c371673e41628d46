"""Random numbers: looked up in tables of quantiles for speed, or drawn exactly."""

import math
from functools import cache
from statistics import NormalDist
from typing import Any

import numpy as np

TABLE_SIZE = 2**16
RUN = 32  # neighbouring walkers that one look-up serves
_AT_A_TIME = 32_000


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
        self._shuffled: dict[tuple[str, np.dtype], np.ndarray] = {}
        self._drawn: dict[tuple, list[np.ndarray]] = {}
        self._loose = np.empty(0)

    def normal(self, like: np.ndarray) -> np.ndarray:
        """Standard normal numbers with the shape (units, walkers) and the type of `like`."""
        return self._next("normal", like)

    def exponential(self, like: np.ndarray) -> np.ndarray:
        if like.ndim == 2:
            return self._next("exponential", like)
        # In a loose selection, neighbours may be units of one walker, so each gets a place of its own.
        if len(like) > len(self._loose) or like.dtype != self._loose.dtype:
            self._loose = quantiles("exponential")[self._places(len(like) + 4096)].astype(like.dtype)
        numbers, self._loose = self._loose[: len(like)], self._loose[len(like) :]
        return numbers

    def _next(self, kind: str, like: np.ndarray) -> np.ndarray:
        """Small arrays are drawn several at a time, since a look-up has a fixed cost."""
        if drawn := self._drawn.get(key := (kind, like.shape, like.dtype)):
            return drawn.pop()
        (units, walkers), arrays = like.shape, max(1, _AT_A_TIME // max(like.size, RUN * len(like)))
        places = self._places(arrays * units * math.ceil(walkers / RUN))
        numbers = self._table(kind, like.dtype)[places].view(like.dtype).reshape(arrays, units, -1)
        self._drawn = {other: rest for other, rest in self._drawn.items() if other[1:] == key[1:]}
        self._drawn[key] = list(np.ascontiguousarray(numbers[:, :, :walkers]))
        return self._drawn[key].pop()

    def _table(self, kind: str, dtype: np.dtype) -> np.ndarray:
        """Every run of the shuffled table as one opaque item, which NumPy copies in one go."""
        if (kind, dtype) not in self._shuffled:
            entries = self._generator.permutation(quantiles(kind)).astype(dtype)
            self._shuffled[kind, dtype] = np.concatenate([entries, entries[:RUN]])
        entries = self._shuffled[kind, dtype]
        return np.ndarray(TABLE_SIZE, f"V{RUN * dtype.itemsize}", entries, 0, entries.strides)

    def _places(self, count: int) -> np.ndarray:
        return self._generator.bit_generator.random_raw(math.ceil(count / 4)).view(np.uint16)[:count]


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
