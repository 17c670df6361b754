"""From a sheet of cells to one of a scenario's tables. `preview.preview_import` is the way in."""
