"""The floor plan or map, built once and drawn by pydeck in the app and as SVG in reports."""
