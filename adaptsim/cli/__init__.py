"""The two commands, `adaptsim` and `adaptsim-tui`."""
