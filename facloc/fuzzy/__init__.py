"""Uncertain data: fuzzy numbers, the paper's widths, and cost ranges."""
