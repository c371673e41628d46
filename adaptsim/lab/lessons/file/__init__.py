"""The parts of a lesson's file: its `entries`, its `steps`, and the `formulas` that may stand in braces."""
