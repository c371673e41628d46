"""Numbers for the lines that run in every step.

There, a call into NumPy costs as much as adding 4000 numbers. So those lines make few calls, write
their results into arrays that exist (`+=` and `out=`), and have their factors made ready beforehand.
"""

import numpy as np


def constant(value: float, dtype: type) -> np.ndarray:
    """`value` as an array without axes. NumPy multiplies by that sooner than by a Python float."""
    return np.array(value, dtype)
