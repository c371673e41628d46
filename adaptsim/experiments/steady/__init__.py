"""`simulate`: the steady state, from averages over simulated copies of the model. Start with simulate.py."""
