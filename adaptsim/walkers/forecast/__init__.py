"""What the model says of a run before it is made: its step, its burn-in, and what it may miss."""
