"""The picture, driven in floor coordinates."""

from playwright.sync_api import expect


class Floor:
    def __init__(self, app):
        self.app, self.svg = app, app.page.get_by_label("The floor plan")

    def settle(self):
        expect(self.app.page.locator(".editor")).to_have_attribute("aria-busy", "false")
        self.app.settle()
        return self

    def pixel(self, place):
        box = self.svg.bounding_box()
        left, top = self.svg.evaluate("(svg, place) => svg.getRootNode().editor.camera.toPixels(place)", list(place))
        return box["x"] + left, box["y"] + top

    def tool(self, name):
        self.app.page.locator(".editor").get_by_role("button", name=name, exact=True).click()
        self.app.clicks += 1
        return self

    def click(self, *places):
        for place in places:
            self.app.page.mouse.click(*self.pixel(place))
        self.app.clicks += len(places)
        return self.settle()

    def drag(self, start, end):
        mouse = self.app.page.mouse
        mouse.move(*self.pixel(start))
        mouse.down()
        mouse.move(*self.pixel(end), steps=2)
        mouse.up()
        self.app.clicks += 1
        return self.settle()

    def keys(self, *keys):
        for key in keys:
            self.app.page.keyboard.press(key)
            self.settle()
        return self

    def snap(self, step):
        self.app.page.get_by_label("Snap to a grid").select_option(step)
        return self

    def name(self, text):
        self.app.fill("Name", text)
        return self.settle()
