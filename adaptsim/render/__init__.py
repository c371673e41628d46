"""What a chart is, and its drawing as terminal text and SVG. Nothing here knows of Textual."""
