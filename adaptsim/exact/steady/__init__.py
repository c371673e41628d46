"""The exact steady state of one unit."""
