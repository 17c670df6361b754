"""Nearest service where every possible place is a candidate point. docs/sites.md describes the method."""
