from facloc.ui.frame import page

with page("files"):
    pass
