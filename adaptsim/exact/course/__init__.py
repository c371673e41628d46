"""The exact response of one unit to a changing stimulus. Start with solver.py."""
