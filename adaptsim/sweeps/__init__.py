"""Sweeps: one model computed at many values of its parameters. sweep.py is the place to start."""
