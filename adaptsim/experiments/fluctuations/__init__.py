"""The entropy that single paths produce in the steady state. Start with `paths.py`, which has the formula."""
