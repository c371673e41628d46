"""The exact response of one receptor to a changing stimulus. Start with solver.py."""
