"""Many runs at once: ranges of values, worker processes, and resuming."""
