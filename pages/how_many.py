"""The address of the study of how many."""

from facloc.ui.navigation import forward

forward("how_many")
