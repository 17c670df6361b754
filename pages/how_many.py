from facloc.ui.frame import page

with page("how_many"):
    pass
