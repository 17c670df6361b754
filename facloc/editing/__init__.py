"""The scenario as the user types and draws it."""
