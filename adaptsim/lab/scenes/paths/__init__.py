"""The scene Paths: the entropy of single paths, counted as they finish. Start with scene.py."""
