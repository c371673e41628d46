"""From a recording of a real cell to the model that fits it.

Start with `fit`. It has `recordings/` read the cells, and `cell/` fit each of them.
"""
