"""What we ask of walkers: the steady state, a time course, and the live run of the lab."""
