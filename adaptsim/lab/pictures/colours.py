"""Which of the palette's numbered colours stands for what, in all the lab's pictures.

The first group is for the plots against time. The ghost is an earlier run, pinned for comparison.
"""

from adaptsim.draw.chart import EXACT_COLOUR

ACTIVITY = 0
STIMULUS = 1
METHYLATION = 2
HEAT = 3
GHOST = 4
EXACT = EXACT_COLOUR  # whatever comes from theory: curves, contours and numbers

MARKED = 3  # whatever is picked out: one walker or cell, the fixed point, measured data
SETTLED = 2  # the readout's headline, once the averages no longer drift
NOT_SETTLED = 1
