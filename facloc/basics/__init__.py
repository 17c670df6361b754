"""Types, limits, wording and geometry that every other part uses."""
