"""The solver for trips around walls or along a network, to places that are not a fixed list."""
