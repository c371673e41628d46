"""The numbers that sum up a time course. Start with `summarise.py`."""

from adaptsim.experiments.course.summaries.summarise import summarise

Summaries = summarise
