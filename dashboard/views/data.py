"""Did my files load properly?"""

from functools import partial

import streamlit as st

from dashboard.panels.addresses import address_alert, addresses
from dashboard.panels.fleet_editor import vehicles
from dashboard.panels.log_details import left_out, vehicle_day
from dashboard.panels.other_starts import other_starts
from dashboard.panels.proposal import offer_proposal, places_visited_often
from dashboard.panels.roads import roads_box
from dashboard.panels.stop_list import stop_list
from dashboard.panels.upload import upload_box
from dashboard.session import current
from dashboard.widgets import show
from itt_core.advice.facts import describe_loaded

workspace = current()
project = workspace.project

with show.guarded():
    show.answer(describe_loaded(project))

left, right = st.columns(2, gap="medium", border=True)
with left:
    upload_box(
        "log",
        "GPS log",
        "Pings, trips, legs, stop reports or delivery scans, as CSV, Excel, Parquet, GPX, KML, "
        "GeoJSON or NMEA, also zipped. "
        "Add several at once. Shrink a log of over 200 MB with the command itt legs first.",
    )
with right:
    upload_box(
        "stops",
        "Stop list",
        "A row per order, for one day or several, as your system exports it. Positions or "
        "addresses, windows, service times, loads and a depot are all optional.",
    )
    offer_proposal(project)

places_visited_often(project)
address_alert(project)
show.tabs(
    "data-tabs",
    {
        "Stops": partial(stop_list, project),
        "Vehicles": partial(vehicles, project),
        "Roads": partial(roads_box, project),
        "Addresses": partial(addresses, project),
        "A vehicle's day": partial(vehicle_day, workspace),
        "What was left out": partial(left_out, workspace),
        "Templates and other ways to start": partial(other_starts, workspace),
    },
)
show.next_step("travel_times", "See how uncertain the legs are")
