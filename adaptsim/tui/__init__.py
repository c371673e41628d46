"""The terminal lab. It shows and steers; the physics is elsewhere."""
