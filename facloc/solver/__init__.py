"""From a scenario to a verified result."""
