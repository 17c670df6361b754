"""The drawing editor, driven in floor coordinates."""


class Floor:
    def __init__(self, app):
        self.app, self.svg = app, app.page.get_by_label("The floor plan")

    def pixel(self, place):
        box = self.svg.bounding_box()
        left, top = self.svg.evaluate("(svg, place) => svg.getRootNode().editor.camera.toPixels(place)", list(place))
        return box["x"] + left, box["y"] + top

    def tool(self, name):
        self.app.page.get_by_role("button", name=name, exact=True).click()
        return self

    def click(self, *places):
        for place in places:
            self.app.page.mouse.click(*self.pixel(place))
        return self

    def drag(self, start, end):
        mouse = self.app.page.mouse
        mouse.move(*self.pixel(start))
        mouse.down()
        mouse.move(*self.pixel(end), steps=4)
        mouse.up()
        return self

    def snap(self, step):
        self.app.page.get_by_label("Snap to a grid").select_option(step)
        return self

    def name(self, text):
        self.app.settle().fill("Name", text)
        return self
