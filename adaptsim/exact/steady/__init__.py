"""The exact steady state of one receptor. Start with fokker_planck.py."""
