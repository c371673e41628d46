"""Answers for a receptor that need no random walkers, and so have no sampling noise.

`steady/` and `course/` solve the Fokker-Planck equation, which says how probability flows: for a constant
stimulus and for a changing one. `formulas/` has the closed forms, and `discrete.py` a receptor with ten
states.
"""
