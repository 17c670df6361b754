"""The solver for floors on which facilities must keep clear of each other."""
