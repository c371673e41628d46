"""Which of the palette's numbered colours stands for what, in all the lab's pictures."""

ACTIVITY = 0
STIMULUS = 1
METHYLATION = 2
HEAT = 3
GHOST = 4

THEORY = 0  # its numbers and contours
THEORY_OVER_A_TRACE = 1  # which must differ from both ACTIVITY and METHYLATION
MARKED = 3  # whatever is picked out: one walker or cell, the fixed point, measured data
MARGINALS = 2
SETTLED = 2
NOT_SETTLED = 1
