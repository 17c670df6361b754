from facloc.ui.frame import page

with page("guide"):
    pass
