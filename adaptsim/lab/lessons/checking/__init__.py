"""Checking a lesson for its author, without a terminal."""
