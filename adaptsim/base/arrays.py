"""The types of formulas that take one number as readily as an array of them."""

from typing import TypeVar

import numpy as np

# Either kind, where the arguments may mix them.
Numbers = float | np.ndarray

# The same kind comes out as went in: `def double(x: Alike) -> Alike`.
Alike = TypeVar("Alike", float, np.ndarray)
