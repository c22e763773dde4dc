"""What the benchmark scripts share. Run each from the project's root: python -m benchmarks.NAME"""

import contextlib
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TypeVar

import psutil

T = TypeVar("T")

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def run_parts(**parts: Callable[[], None]) -> None:
    """Run the parts named on the command line, or else all."""
    if unknown := set(sys.argv[1:]) - set(parts):
        sys.exit(f"There is no part {min(unknown)}. Choose from: {', '.join(parts)}.")
    for name in sys.argv[1:] or parts:
        parts[name]()


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as it is measured."""
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def timed(work: Callable[[], T]) -> tuple[T, float]:
    """The result of `work` and the seconds it took."""
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def peak_memory(*python_args: str) -> tuple[str, float]:
    """Run Python afresh; return its output and its peak resident GB, children included."""
    peak = 0
    command = [sys.executable, *python_args]
    with psutil.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        while True:
            with contextlib.suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            with contextlib.suppress(subprocess.TimeoutExpired):
                output, _ = process.communicate(timeout=0.02)
                break
        if process.poll():
            raise RuntimeError(f"{' '.join(python_args)} failed")
    return output, peak / 1e9
