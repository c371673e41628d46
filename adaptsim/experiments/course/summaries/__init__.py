"""The numbers that sum up a time course. Start with `summarise.py`."""
