from facloc.ui.frame import page

with page("compare"):
    pass
