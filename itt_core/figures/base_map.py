"""A Folium map that draws without internet, and keeps users' text as text.

All lines and pins travel as one layer of data: an element each would take seconds on long routes.
"""

import base64
import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path

import folium
import numpy as np
import pandas as pd
from folium.template import Template

from itt_core.figures.style import RISK, shortened
from itt_core.model.stops import Stop

Position = tuple[float, float]

_OPEN_STREET_MAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors'


@dataclass(frozen=True)
class Line:
    """`tip` holds the lines of the tooltip. Only a line of two points can have an `arrow`.

    A `dashed` one bows to the side, clear of a solid line between the same points.
    Clicking the legend's entry at place `group` dims the lines and pins of other groups.
    """

    path: Sequence[Position]
    colour: str
    tip: Sequence[str] = ()
    weight: float = 3
    opacity: float = 0.85
    dashed: bool = False
    arrow: bool = True
    group: int | None = None


@dataclass(frozen=True)
class Pin:
    """`text` is inside the pin, `label` beside it. `kind` is depot, risky, small or empty."""

    at: Position
    colour: str
    tip: Sequence[str]
    text: str = ""
    label: str = ""
    kind: str = ""
    group: int | None = None


@dataclass(frozen=True, eq=False)
class Backdrop:
    """What lies under the drawing: map tiles, and the fleet's own footprint."""

    tiles: bool = False
    footprint: pd.DataFrame | None = None


def tile_url() -> str | None:
    """The tile server, which the variable ITT_TILES changes, or turns `off` for everyone."""
    url = os.environ.get("ITT_TILES", _OPEN_STREET_MAP)
    return None if url.lower() in ("", "off") else url


def tile_credit() -> str:
    """The HTML that credits the map's makers, which the variable ITT_TILES_CREDIT changes."""
    return os.environ.get("ITT_TILES_CREDIT", _CREDIT)


def position(stop: Stop) -> Position:
    assert stop.lat is not None and stop.lon is not None
    return stop.lat, stop.lon


def depot_pin(depot: Stop) -> Pin:
    return Pin(position(depot), "#222222", [depot.label, "Depot"], "D", depot.label, "depot")


def draw_map(
    lines: Sequence[Line],
    pins: Sequence[Pin],
    legend: Sequence[tuple[str | None, str]],
    backdrop: Backdrop,
) -> folium.Map:
    """`legend` holds (colour, meaning) pairs; an entry without a colour is a remark."""
    points = np.array([*(pin.at for pin in pins), *(at for line in lines for at in line.path)])
    dots = [] if backdrop.footprint is None else backdrop.footprint[["lat", "lon"]].values.tolist()
    drawing = {
        "bounds": [points.min(axis=0).tolist(), points.max(axis=0).tolist()],
        "dots": dots,
        "lines": [{**vars(line), "tip": _tip(line.tip)} for line in lines],
        "pins": [
            {
                **vars(pin),
                "tip": _tip(pin.tip),
                "text": _inert(pin.text),
                "label": _inert(shortened(pin.label, 26)),
                "urgent": pin.kind in ("depot", "risky"),
            }
            for pin in pins
        ],
        "legend": "".join(
            f"<span>{f'<i style=background:{colour}></i>' if colour else ''}{_inert(text)}</span>"
            for colour, text in legend
        ),
    }
    chart = folium.Map(
        location=points.mean(axis=0).tolist(),
        tiles=None,
        control_scale=True,
        zoom_snap=0.25,
        scroll_wheel_zoom=False,
    )
    chart.default_js = [
        ("leaflet", _data_url("leaflet", "leaflet.js", "text/javascript")),
        ("jquery", _data_url("jquery", "jquery.min.js", "text/javascript")),
    ]
    chart.default_css = [("leaflet_css", _data_url("leaflet", "leaflet.css", "text/css"))]
    chart.glyphicons_css = ""
    if backdrop.tiles and (url := tile_url()):
        folium.TileLayer(url, attr=tile_credit(), referrer_policy="origin").add_to(chart)
    _Layer(json.dumps(drawing, separators=(",", ":"))).add_to(chart)
    return chart


class _Layer(folium.MacroElement):
    _template = Template(Path(__file__).with_name("map_layer.jinja").read_text(encoding="utf-8"))
    risk = RISK

    def __init__(self, drawing: str) -> None:
        super().__init__()
        self.drawing = drawing


def _inert(text: str) -> str:
    """Text with all punctuation as entities. Escaping HTML alone would leave `${...}` to the
    script around it, and `{{...}}` to Folium, which renders its own output as a template again.
    """
    return "".join(char if char.isalnum() or char == " " else f"&#{ord(char)};" for char in text)


def _tip(lines: Sequence[str]) -> str:
    first, *rest = [_inert(line) for line in lines if line] or [""]
    return "<br>".join([f"<b>{first}</b>", *rest]) if first else ""


@cache
def _data_url(package: str, file: str, media_type: str) -> str:
    content = (Path(import_module(f"xstatic.pkg.{package}").BASE_DIR) / file).read_bytes()
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"
