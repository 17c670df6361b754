"""The app under AppTest."""

from pathlib import Path

from streamlit.testing.v1 import AppTest

from facloc.editing.draft import Draft
from facloc.ui.frame import UNEXPECTED
from facloc.ui.navigation import VIEWS
from facloc.ui.state import Workspace

ROOT = Path(__file__).parents[2]
# So that no search outlives its test.
OPEN_APPS = []


def opened(route, work=None):
    """`work` is a scenario or a draft; without it the app opens as for a new visitor."""
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    if work is not None:
        app.session_state.workspace = Workspace(work if isinstance(work, Draft) else Draft.of(work))
    OPEN_APPS.append(app.run())
    return checked(app) if route == "plan" else go(app, route)


def go(app, route):
    """To a page or a view, as its address would."""
    if route in VIEWS:
        app.session_state.workspace.views[VIEWS[route]] = route
    return checked(app.switch_page(f"pages/{VIEWS.get(route, route)}.py").run())


def checked(app):
    assert not app.exception
    assert UNEXPECTED not in [error.value for error in app.error]
    return app


def widget(widgets, label):
    return next(one for one in widgets if one.label.startswith(label))


def click(app, label):
    return checked(widget(app.button, label).click().run())


def follow(app, label, page):
    app.query_params["via"] = widget(app.get("page_link"), label).label
    return go(app, page)


def text(app):
    kinds = (app.markdown, app.caption, app.info, app.warning, app.error)
    html = [element.proto.body for element in app.get("html")]
    return "\n".join([*html, *(element.value.replace("\\", "") for kind in kinds for element in kind)])
