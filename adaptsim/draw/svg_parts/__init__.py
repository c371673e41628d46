"""The parts of a slide as SVG. svg.py puts them together."""
