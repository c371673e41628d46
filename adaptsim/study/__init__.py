"""Many runs at once: sweeps, fits, and the figures and claims of the paper."""
