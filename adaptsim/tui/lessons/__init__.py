"""The widgets of lessons: their `listing`, the `panel` and `bar` beside a step, and the student's `desk`."""
