"""The lab's pictures, each a canvas of any size."""
