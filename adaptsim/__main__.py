from adaptsim.cli.start import command

raise SystemExit(command())
