"""`python -m adaptsim` is the command `adaptsim`."""

from adaptsim.cli.start import command

raise SystemExit(command())
