"""The solver for `flows` service in the plane."""
