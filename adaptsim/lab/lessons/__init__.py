"""Lessons, without a screen.

What a lesson is:   `lesson` reads a file into `step`s, which hold `conditions` and `answers`.
Taking one:         `run` leads through it, with `setting_up`, `task` and `hints`, and fills in the `record`.
Checking one:       `check` plays it as a student would, and may have to `guess` a solution.
"""
