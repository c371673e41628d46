"""The parts of a chart in the terminal. plot.py puts them together."""
