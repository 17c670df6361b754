"""The address of the plan with its what-if questions."""

from facloc.ui.navigation import forward

forward("what_if")
