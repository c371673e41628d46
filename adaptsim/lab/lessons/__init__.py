"""Lessons, without a screen.

What a lesson is:   `lesson` reads a `file` into `step`s, which hold `conditions` and `answers`.
                    It may have `draws`: numbers of each student's own.
Taking one:         `run` leads through it, with `setting_up`, `task`, `predictions`, `replies` and `hints`,
                    and fills in an `attempt` for each step.
Checking one:       `checking` plays it as a student would, with many of its draws.
"""
