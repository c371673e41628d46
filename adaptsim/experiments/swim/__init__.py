"""`swim`: bacteria that steer by their receptors. Start with run.py."""
