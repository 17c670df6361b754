import pytest

from tests.pages import driver


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    """On a busy machine the app's short budget would turn proofs into timed tests."""
    monkeypatch.setattr("facloc.ui.solving.QUICK_SECONDS", 60)
    yield
    while driver.OPEN_APPS:
        driver.OPEN_APPS.pop().session_state.desk.set_aside()
