"""Experiments on *walkers*, the simulated copies of the model.

Each folder is one experiment, and `driver.py` moves the walkers for all of them.
"""
