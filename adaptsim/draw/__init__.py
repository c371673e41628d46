"""What a chart is, and its drawing as text and as SVG. Nothing here knows any physics."""
