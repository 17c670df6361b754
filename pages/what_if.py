from facloc.ui.frame import page

with page("what_if"):
    pass
