"""The exact steady state of one unit. Start with fokker_planck.py."""
