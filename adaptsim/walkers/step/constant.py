"""Fixed factors for the code that runs in every time step of a simulation.

In that code, each call into NumPy has an overhead as large as adding 4000 numbers. So it makes few calls,
writes its results into arrays that exist (`+=` and `out=`), and has its factors made ready beforehand.
"""

import numpy as np


def constant(value: float, dtype: type) -> np.ndarray:
    """`value` as an array without axes. NumPy multiplies by that faster than by a Python float."""
    return np.array(value, dtype)
