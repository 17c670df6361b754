from facloc.ui.frame import page

with page("distance"):
    pass
