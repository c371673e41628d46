"""Walkers: noise, the stepper, the ensemble, and estimates from it."""
