"""The lab without a screen: live runs, scenes, their pictures, and lessons."""
