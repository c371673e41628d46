"""Random numbers: looked up in tables of quantiles for speed, or drawn exactly."""

import math
from functools import cache
from statistics import NormalDist

import numpy as np

NOISES = ("table", "gaussian")
TABLE_SIZE = 2**16
RUN = 32  # neighbouring walkers that one look-up serves
_AT_A_TIME = 65_536  # numbers in one look-up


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


class TableSupply:
    """Sixteen raw bits pick a place in a shuffled table, and the run of entries there goes to 32 walkers.

    Each walker, and each unit of it, gets independent draws from the whole table, so averages are
    unbiased. Walkers of one run are correlated by about 1/256 with either sign, which moves a standard
    error by about 1% of itself.
    """

    def __init__(self, generator: np.random.Generator, table: np.ndarray) -> None:
        self._generator, self._table = generator, table
        self._arrays: dict[tuple[int, ...], list[np.ndarray]] = {}
        self._places: list[int] = []

    def like(self, x: np.ndarray) -> np.ndarray:
        """A fresh array like x, (units, walkers). Several share one look-up, which has a fixed cost."""
        if not (arrays := self._arrays.get(x.shape)):
            (units, walkers), count = x.shape, min(math.ceil(_AT_A_TIME / x.size), 32)
            # As one opaque item, a run is copied in one go.
            runs = np.ndarray(TABLE_SIZE, f"V{RUN * x.itemsize}", self._table, 0, self._table.strides)
            numbers = runs[self._new_places(count * units * math.ceil(walkers / RUN))].view(x.dtype)
            numbers = np.ascontiguousarray(numbers.reshape(count, units, -1)[:, :, :walkers])
            arrays = self._arrays[x.shape] = list(numbers)
        return arrays.pop()

    def ceilings(self, count: int) -> np.ndarray:
        """Upper bounds for `count` draws of which few will be needed; `under` then gives those.

        Here the bounds are the draws themselves: one long run of the table, which is not copied.
        """
        if len(self._table) < TABLE_SIZE + count:
            once = self._table[:TABLE_SIZE]
            whole_turns, rest = divmod(TABLE_SIZE + count, TABLE_SIZE)
            self._table = np.concatenate([once] * whole_turns + [once[:rest]])
        if not self._places:
            self._places = self._new_places(256).tolist()
        place = self._places.pop()
        return self._table[place : place + count]

    def under(self, ceilings: np.ndarray, picked: np.ndarray) -> np.ndarray:
        return ceilings[picked]

    def _new_places(self, count: int) -> np.ndarray:
        bits = self._generator.bit_generator.random_raw(math.ceil(count / 4))
        return bits.view(np.uint16)[:count].astype(np.intp)


class ExactSupply:
    """NumPy's samplers: slower, fully independent, and with unbounded tails."""

    def __init__(self, generator: np.random.Generator, kind: str, scale: float, dtype: type) -> None:
        self._generator, self._kind, self._scale, self._dtype = generator, kind, scale, dtype

    def like(self, x: np.ndarray) -> np.ndarray:
        if self._kind == "normal":
            numbers = self._generator.standard_normal(x.shape)
        else:
            numbers = self._generator.standard_exponential(x.shape) + 1e-12  # never exactly 0
        numbers *= self._scale
        return numbers.astype(self._dtype, copy=False)

    def ceilings(self, count: int) -> np.ndarray:
        """One bound for all, which an exponential number passes with probability e^-16."""
        return np.array(16 * self._scale, self._dtype)

    def under(self, ceilings: np.ndarray, picked: np.ndarray) -> np.ndarray:
        return self.like(picked)


class MirroredSupply:
    """Every second walker gets the opposite of its neighbour's number (antithetic sampling).

    Each walker on its own is as random as ever. In a pair, all that is linear in the noise cancels.
    """

    def __init__(self, supply: TableSupply | ExactSupply) -> None:
        self._supply = supply

    def like(self, x: np.ndarray) -> np.ndarray:
        numbers = self._supply.like(x)
        np.negative(numbers[:, :-1:2], numbers[:, 1::2])
        return numbers


class Noise:
    """The random numbers of one ensemble, from the source named in NOISES."""

    def __init__(self, generator: np.random.Generator, source: str) -> None:
        self._generator, self._source, self.mirrored = generator, source, False
        self._shuffled: dict[tuple[str, type], np.ndarray] = {}
        # Until it has seen a large block freed, Linux's malloc hands the memory of each look-up back to the
        # system and asks for it again, which can double the cost of a step.
        np.empty(_AT_A_TIME * 8)

    def kicks(self, scale: float, dtype: type) -> TableSupply | ExactSupply | MirroredSupply:
        supply = self.supply("normal", scale, dtype)
        return MirroredSupply(supply) if self.mirrored else supply

    def supply(self, kind: str, scale: float, dtype: type) -> TableSupply | ExactSupply:
        """Standard "normal" or "exponential" numbers, times `scale`."""
        if self._source == "gaussian":
            return ExactSupply(self._generator, kind, scale, dtype)
        if (kind, dtype) not in self._shuffled:
            entries: np.ndarray = self._generator.permutation(quantiles(kind)).astype(dtype)
            self._shuffled[kind, dtype] = np.concatenate([entries, entries[:RUN]])
        return TableSupply(self._generator, self._shuffled[kind, dtype] * float(scale))
