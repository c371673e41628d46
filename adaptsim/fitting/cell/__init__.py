"""Fitting one cell. Start with `fit_cell`, which takes the steps of the other files in turn."""
