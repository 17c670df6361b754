"""The address of the examples."""

from facloc.ui.navigation import forward

forward("gallery")
