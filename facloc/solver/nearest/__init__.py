"""Each point is served by one facility. docs/service.md gives the method."""
