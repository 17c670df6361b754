"""Solving on longitudes and latitudes with algorithms that know only the plane."""
