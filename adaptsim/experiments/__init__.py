"""What we ask of walkers. Each folder is one experiment, and `driver.py` moves the walkers for all."""
