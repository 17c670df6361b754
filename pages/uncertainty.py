"""The address of the study of the give or take."""

from facloc.ui.navigation import forward

forward("uncertainty")
