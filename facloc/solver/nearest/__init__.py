"""Nearest service with direct travel, for facilities that may stand inside areas or anywhere."""
