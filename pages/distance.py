"""The address of the study of how distance is measured."""

from facloc.ui.navigation import forward

forward("distance")
