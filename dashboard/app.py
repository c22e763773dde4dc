"""The dashboard's entry point: `itt app`, or `streamlit run dashboard/app.py`."""

import sys
from pathlib import Path

import streamlit as st

# Streamlit puts this folder on the path, but the pages import it as a package.
if (root := str(Path(__file__).resolve().parent.parent)) not in sys.path:
    sys.path.append(root)

from dashboard.serve import wait_for_head_start

wait_for_head_start()

from dashboard.frame import show_page  # noqa: E402

PAGES = (
    ("overview", "Overview", "home"),
    ("data", "Data", "upload_file"),
    ("travel_times", "Travel times", "timer"),
    ("plan", "Plan", "route"),
    ("compare", "Compare", "balance"),
    ("backtest", "Backtest", "history"),
    ("today", "Today", "local_shipping"),
    ("report", "Report", "description"),
    ("case_study", "Case study", "school"),
)

# While one session computes, the server's thread needs frequent turns to answer the others.
sys.setswitchinterval(0.0005)

st.set_page_config("ITT Planner", Path(__file__).with_name("icon.svg"), layout="wide")
pages = [
    st.Page(f"views/{file}.py", title=title, icon=f":material/{icon}:")
    for file, title, icon in PAGES
]
show_page(st.navigation(pages, position="top"))
