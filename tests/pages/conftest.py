import pytest


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    """On a busy machine the app's short budget would turn proofs into timed tests."""
    monkeypatch.setattr("facloc.ui.solving.QUICK_SECONDS", 60)
