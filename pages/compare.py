"""The address of the scenarios side by side."""

from facloc.ui.navigation import forward

forward("compare")
