from facloc.ui.frame import page

with page("draw"):
    pass
