"""The solver for `nearest` service where every possible place is a candidate point."""
