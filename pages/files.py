"""The address of the way in from a spreadsheet."""

from facloc.ui.navigation import forward

forward("files")
