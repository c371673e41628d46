"""The lab and its lessons without a screen: their state, their rules, and the record of a student."""
