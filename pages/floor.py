"""The address of the way in from a floor plan."""

from facloc.ui.navigation import forward

forward("floor")
