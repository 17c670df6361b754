"""Questions that are answered by pricing or solving variations of a scenario."""
