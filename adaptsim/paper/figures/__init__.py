"""Every figure, computed from the model. catalogue.py lists them, and making.py makes one."""
