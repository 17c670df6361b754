"""Scans, photographs and PDF pages, made small enough to travel inside a scenario."""
