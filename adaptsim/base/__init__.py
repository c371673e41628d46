"""What everything else stands on: checks of input, the machine, safe writing, and the readers of text."""
