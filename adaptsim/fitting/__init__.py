"""From a recording of a real cell to the model that fits it.

Start with `fit`. It has the cells read by `adaptsim/recordings/`, and each of them fitted by `cell/`.
"""
