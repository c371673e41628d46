"""Random numbers: looked up in tables of quantiles for speed, or drawn exactly.

Quantiles are values that cut a distribution into equally likely parts, so one that is picked at random is
nearly a true draw. Normal numbers give the *kicks*, the random moves of the walkers (copies of the model,
each with one or more units). Exponential numbers decide how deep a path goes into a wall (`walls.py`).

An ensemble of walkers has one `Noise`, and asks it for a supply of each kind and scale of number.
A supply hands out numbers in two ways:

    like(x)                    a number for every entry of x, which has the shape (units, walkers)
    ceilings, and then under   for exponential numbers of which few will be needed: first a cheap upper bound
                               for each, and then the numbers themselves for the walkers that were picked
"""

import math
from functools import cache
from statistics import NormalDist
from typing import Literal

import numpy as np

NOISES = ("table", "gaussian")
Kind = Literal["normal", "exponential"]

TABLE_SIZE = 2**16  # so that sixteen raw bits pick a place
_PLACES_PER_RAW_DRAW = 4  # the generator gives 64 bits at a time
RUN = 32  # neighbouring walkers that one place in the table serves

# A look-up has a fixed cost, so it is made for several steps at once.
_NUMBERS_AT_A_TIME = 65_536
_MOST_ARRAYS_AT_A_TIME = 32
_CEILINGS_AT_A_TIME = 256

_EXACT_CEILING = 16  # times its mean; an exponential number passes that with probability e^-16
_LEAST_EXPONENTIAL = 1e-12  # a soft wall takes its logarithm


@cache
def quantiles(kind: Kind) -> np.ndarray:
    """Quantiles at evenly spaced probabilities, scaled to a variance (normal) or a mean of exactly 1."""
    probabilities = (np.arange(TABLE_SIZE) + 0.5) / TABLE_SIZE
    if kind == "exponential":
        table = -np.log(probabilities)
        return table / table.mean()
    normal_quantile = NormalDist().inv_cdf
    upper_half = np.array([normal_quantile(each) for each in probabilities[TABLE_SIZE // 2 :].tolist()])
    table = np.concatenate([-upper_half[::-1], upper_half])
    return table / table.std()


class TableSupply:
    """Sixteen raw bits pick a place in a shuffled table, and the run of entries there goes to 32 walkers.

    Each walker, and each unit of it, gets independent draws from the whole table, so averages are
    unbiased. Walkers of one run are correlated by about 1/256 with either sign, which moves a standard
    error by about 1% of itself.
    """

    def __init__(self, generator: np.random.Generator, table: np.ndarray) -> None:
        """The table begins again after TABLE_SIZE entries, so that a run can start at any place."""
        self._generator = generator
        self._table = table
        self._spare_arrays: dict[tuple[int, ...], list[np.ndarray]] = {}  # by their shape
        self._spare_places: list[int] = []

    def like(self, x: np.ndarray) -> np.ndarray:
        arrays = self._spare_arrays.get(x.shape)
        if not arrays:
            arrays = self._look_up(x)
            self._spare_arrays[x.shape] = arrays
        return arrays.pop()

    def ceilings(self, count: int) -> np.ndarray:
        """Here the bounds are the numbers themselves: one long run of the table, which is not copied."""
        if len(self._table) < TABLE_SIZE + count:
            self._lengthen_table(TABLE_SIZE + count)
        if not self._spare_places:
            self._spare_places = self._new_places(_CEILINGS_AT_A_TIME).tolist()
        place = self._spare_places.pop()
        return self._table[place : place + count]

    def under(self, ceilings: np.ndarray, picked: np.ndarray) -> np.ndarray:
        return ceilings[picked]

    def _look_up(self, x: np.ndarray) -> list[np.ndarray]:
        """Several fresh arrays like x."""
        units, walkers = x.shape
        count = min(math.ceil(_NUMBERS_AT_A_TIME / x.size), _MOST_ARRAYS_AT_A_TIME)
        places = self._new_places(count * units * math.ceil(walkers / RUN))

        # See the table as overlapping runs, each one opaque item ("V"), which NumPy copies in one go.
        one_run = f"V{RUN * x.itemsize}"
        runs = np.ndarray(TABLE_SIZE, dtype=one_run, buffer=self._table, strides=self._table.strides)
        chosen_runs = runs[places].view(x.dtype)  # as ordinary numbers again, RUN for each place
        numbers = chosen_runs.reshape(count, units, -1)  # [array, unit, walker]
        return list(np.ascontiguousarray(numbers[:, :, :walkers]))  # the last run may have some to spare

    def _lengthen_table(self, length: int) -> None:
        once = self._table[:TABLE_SIZE]
        whole_turns, rest = divmod(length, TABLE_SIZE)
        self._table = np.concatenate([once] * whole_turns + [once[:rest]])

    def _new_places(self, count: int) -> np.ndarray:
        bits = self._generator.bit_generator.random_raw(math.ceil(count / _PLACES_PER_RAW_DRAW))
        return bits.view(np.uint16)[:count].astype(np.intp)


class ExactSupply:
    """NumPy's samplers: slower, fully independent, and with unbounded tails."""

    def __init__(self, generator: np.random.Generator, kind: Kind, scale: float, dtype: type) -> None:
        self._generator = generator
        self._kind = kind
        self._scale = scale
        self._dtype = dtype

    def like(self, x: np.ndarray) -> np.ndarray:
        if self._kind == "normal":
            numbers = self._generator.standard_normal(x.shape)
        else:
            numbers = self._generator.standard_exponential(x.shape) + _LEAST_EXPONENTIAL
        numbers *= self._scale
        return numbers.astype(self._dtype, copy=False)

    def ceilings(self, count: int) -> np.ndarray:
        """One bound for all."""
        return np.array(_EXACT_CEILING * self._scale, self._dtype)

    def under(self, ceilings: np.ndarray, picked: np.ndarray) -> np.ndarray:
        return self.like(picked)


Supply = TableSupply | ExactSupply


class MirroredSupply:
    """Every second walker gets the opposite of its neighbour's number (antithetic sampling).

    Each walker on its own is as random as ever. In a pair, all that is linear in the noise cancels.
    """

    def __init__(self, supply: Supply) -> None:
        self._supply = supply

    def like(self, x: np.ndarray) -> np.ndarray:
        numbers = self._supply.like(x)
        first_of_each_pair = numbers[:, :-1:2]
        second_of_each_pair = numbers[:, 1::2]
        np.negative(first_of_each_pair, out=second_of_each_pair)
        return numbers


class Noise:
    """The random numbers of one ensemble, from a source that is named in NOISES."""

    def __init__(self, generator: np.random.Generator, source: str) -> None:
        self._generator = generator
        self._source = source
        self.mirrored = False  # whether neighbouring walkers get opposite kicks
        self._tables: dict[tuple[Kind, type], np.ndarray] = {}
        # Until it has seen a large block freed, Linux's malloc hands the memory of each look-up back to the
        # system and asks for it again, which can double the cost of a step. So show it one.
        np.empty(8 * _NUMBERS_AT_A_TIME)

    def kicks(self, scale: float, dtype: type) -> Supply | MirroredSupply:
        """The normal numbers that move the walkers, with the standard deviation `scale`."""
        supply = self.supply("normal", scale, dtype)
        return MirroredSupply(supply) if self.mirrored else supply

    def supply(self, kind: Kind, scale: float, dtype: type) -> Supply:
        """Standard normal or exponential numbers, times `scale`."""
        if self._source == "gaussian":
            return ExactSupply(self._generator, kind, scale, dtype)
        if (kind, dtype) not in self._tables:
            shuffled: np.ndarray = self._generator.permutation(quantiles(kind)).astype(dtype)
            self._tables[kind, dtype] = np.concatenate([shuffled, shuffled[:RUN]])
        return TableSupply(self._generator, self._tables[kind, dtype] * float(scale))
