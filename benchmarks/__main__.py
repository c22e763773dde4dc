"""Every benchmark in turn, each in a process of its own."""

import subprocess
import sys

for name in (
    "reading",
    "gps",
    "intervals",
    "driven",
    "tours",
    "fleet",
    "roads",
    "today",
    "dashboard",
    "board",
):
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
