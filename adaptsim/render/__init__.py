"""Arrays to pictures: terminal text and SVG. Nothing here knows of Textual."""
