"""The app's entry point: `streamlit run app.py`."""

from facloc.ui.navigation import navigation

navigation().run()
