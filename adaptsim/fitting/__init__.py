"""From a recording of a real cell to the model that fits it."""
