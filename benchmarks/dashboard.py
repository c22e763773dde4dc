"""How long a user waits in Chromium, beside a Streamlit app that shows one line of text."""

import statistics
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from benchmarks.harness import DATA, print_table, run_parts, timed
from tests.browser.driving import Server, User, chromium

STARTS, SESSIONS, READING_MS = 3, 5, 2000
HEADER = ("Step", "Median (s)", "Slowest (s)", "Target (s)")
# Looked for every 20 ms. Waiting on a locator would look only every half second.
HEADING, ANSWER = (f"!!document.querySelector('{each}')" for each in ("h1", ".answer"))
MAP = "!!document.querySelector('iframe')?.contentDocument?.querySelector('.pin')"
# Takes the arguments of `itt app`, of which the last is the port.
BARE_APP = """
import os, sys
open("bare.py", "w").write("import streamlit as st; st.title('Overview')")
os.execv(sys.executable, [sys.executable, "-m", "streamlit", "run", "bare.py",
    "--server.headless=true", "--server.address=127.0.0.1", "--browser.gatherUsageStats=false",
    "--server.port", sys.argv[-1]])
"""


def row(step, seconds, target=""):
    return step, f"{statistics.median(seconds):.2f}", f"{max(seconds):.2f}", target


def first_screen(browser, folder, bare=False):
    """From starting the server, with no compiled code, to the answer and the drawn map."""
    user, folder = User(browser), Path(tempfile.mkdtemp(dir=folder))
    command = {"command": (sys.executable, "-c", BARE_APP)} if bare else {}
    server = Server(folder, ITT_TILES="off", NUMBA_CACHE_DIR=str(folder / "cold"), **command)

    signs = [HEADING] if bare else [ANSWER, MAP]
    began, seconds = time.perf_counter(), []
    with server:
        user.page.goto(server.url)
        for sign in signs:
            user.page.wait_for_function(sign, polling=20)
            seconds.append(time.perf_counter() - began)
    user.context.close()
    return seconds


def pages(user):
    """The titles in the menu, ending with the first page."""
    links = user.page.get_by_test_id("stTopNavLink").locator("[label]")
    first, *others = dict.fromkeys(links.all_inner_texts())
    return [*others, first]


def page_changes(user, pause_ms=0):
    waits = []
    for page in pages(user):
        waits.append(timed(partial(user.go, page))[1])
        user.page.wait_for_timeout(pause_ms)
    return waits


def slider_moves(user, page, label):
    user.go(page)
    return [timed(partial(user.nudge, label))[1] for _ in range(6)]


def one_user(browser, server):
    user = User(browser).open(server)
    user.page.wait_for_timeout(5000)  # the server loads its compiled code meanwhile
    yield row("Page change, demo, first visit", page_changes(user, 500), 1)
    yield row("Page change, demo, later visit", page_changes(user, 500), 1)
    yield row("Case study slider", slider_moves(user, "Case study", "Spread on arterials"), 1)
    user.go("Data")
    user.upload("Stop list", DATA / "san-francisco" / "stops.csv")
    upload = partial(user.upload, "GPS log", DATA / "san-francisco" / "legs.csv.gz")
    yield row("Upload, San Francisco", [timed(upload)[1]])
    user.go("Plan")
    user.solve()
    yield row("Page change, San Francisco, first visit", page_changes(user, 500), 1)
    yield row("Page change, San Francisco, later visit", page_changes(user, 500), 1)
    yield row("Quantile slider, San Francisco", slider_moves(user, "Travel times", "Quantiles"), 1)
    user.context.close()


def crowd(browser, server):
    """One user traces the demo's curve while the others turn pages, each in their own Chromium."""
    ready = threading.Barrier(SESSIONS, timeout=150)

    def browse():
        with chromium() as own:
            user = User(own).open(server)
            page_changes(user)  # the browsers share our cores, so they load their scripts first
            ready.wait()
            ready.wait()
            return page_changes(user, READING_MS)

    solver = User(browser).open(server)
    solver.go("Travel times")
    solver.nudge("Quantiles")
    solver.go("Compare")
    solver.tab("Trade-off")
    with ThreadPoolExecutor(SESSIONS - 1) as pool:
        others = [pool.submit(browse) for _ in range(SESSIONS - 1)]
        ready.wait()
        solver.click("Trace the curve")
        ready.wait()
        waits = [wait for each in others for wait in each.result()]
    solver.click("Cancel")  # fails unless the solve lasted throughout
    solver.context.close()
    yield row(f"Page change, {SESSIONS} sessions while one solves", waits, "usable")


def first_screens():
    """Ours and the one-line app's in turn, so that both meet the same load."""
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        start = partial(first_screen, browser, folder)
        bare, answers, maps = zip(*([*start(True), *start()] for _ in range(STARTS)), strict=True)
    yield row("First screen of a one-line Streamlit app", bare)
    yield row("First screen: its answer", answers)
    yield row("First screen: its map drawn", maps, f"{2 * statistics.median(bare):.2f}")
    ask = partial(subprocess.run, [sys.executable, "-m", "itt_core", "--help"], capture_output=True)
    yield row("itt --help", [timed(ask)[1] for _ in range(5)], 0.3)


def on_one_server(measure):
    with (
        tempfile.TemporaryDirectory() as folder,
        chromium() as browser,
        Server(Path(folder), ITT_TILES="off") as server,
    ):
        yield from measure(browser, server)


if __name__ == "__main__":
    run_parts(
        start=lambda: print_table("Starting", HEADER, first_screens()),
        use=lambda: print_table("Waiting in the dashboard", HEADER, on_one_server(one_user)),
        crowd=lambda: print_table("Several users at once", HEADER, on_one_server(crowd)),
    )
