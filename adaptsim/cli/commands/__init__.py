"""One file for each command of `adaptsim`. It reads the flags, calls the library, and prints."""
