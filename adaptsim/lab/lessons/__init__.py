"""Lessons: their files, their rules, and a student's record."""
