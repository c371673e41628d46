"""How walkers move: noise, the time step, walls and the ensemble."""
