from facloc.ui.frame import page

with page("uncertainty"):
    pass
