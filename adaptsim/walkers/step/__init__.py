"""One time step: the noise, the free move, the walls, and the sums that are kept along the way."""
