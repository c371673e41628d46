"""Stimuli that change in time: a shape, a recording or a function. Start with `protocol.py`."""
