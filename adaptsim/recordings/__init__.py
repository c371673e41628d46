"""Reading recordings, from files or arrays: which column is what, and what belongs together."""
