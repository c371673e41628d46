"""`simulate`: the steady state, from walkers."""
