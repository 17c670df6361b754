"""The address of the drawing, beside the table of its shapes."""

from facloc.ui.navigation import forward

forward("draw")
