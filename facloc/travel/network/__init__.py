"""Travel along aisles and roads: their graph, where places join it, and the searches over it."""
