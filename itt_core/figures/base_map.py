"""A Folium map that draws without internet, and keeps users' text as text.

All lines and pins travel as one layer of data: an element each would take seconds on long routes.
"""

import base64
import json
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from itertools import chain
from pathlib import Path

import folium
import numpy as np
from folium.template import Template

from itt_core.figures.style import RISK, shortened
from itt_core.model.stops import Stop, Stops
from itt_core.project.geometry import backdrop_streets, street_names
from itt_core.project.state import Project
from itt_core.roads.lines import Position

GROUND_SCRIPT = Path(__file__).with_name("ground.js")

_OPEN_STREET_MAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
# With more pins than this, ordinary ones are plain dots and lines have no arrows.
_MOST_PINS = 300
_RANDOM_NAME = re.compile(r"var [a-z_]+_([0-9a-f]{32})")
_PUNCTUATION = re.compile(r"[^\w ]|_")
_CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors'


@dataclass(frozen=True)
class Line:
    """A path of positions. `tip` holds the lines of its tooltip.

    A straight `dashed` line bows to the side, clear of a solid one between the same points.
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
    """`text` is inside the pin, `label` beside it. `kind` is depot, risky, small or empty.

    A pin of the kind `movable` can be dragged, and dropping it counts as a click on the map there.
    """

    at: Position
    colour: str
    tip: Sequence[str]
    text: str = ""
    label: str = ""
    kind: str = ""
    group: int | None = None


@dataclass(frozen=True, eq=False)
class Backdrop:
    """The project whose roads or tracks a map is drawn on, and whether to load map tiles.

    Until tiles arrive, the map shows the extract's streets, or else where the fleet has been.
    """

    project: Project
    tiles: bool = False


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


def terminal_pins(stops: Stops) -> list[Pin]:
    """A pin for each depot, and for each other place where a vehicle starts or ends."""
    others = (stops[each] for each in stops.terminals if stops[each] not in stops.depots)
    return [
        *(depot_pin(depot) for depot in stops.depots if depot.lat is not None),
        *(replace(depot_pin(stop), tip=[stop.label, "Start or end"], text="S") for stop in others),
    ]


def draw_map(
    lines: Sequence[Line],
    pins: Sequence[Pin],
    legend: Sequence[tuple[str | None, str]],
    backdrop: Backdrop,
    focus: Sequence[Position] = (),
) -> folium.Map:
    """A map that opens on the `focus`, or else on all that is drawn.

    `legend` holds (colour, meaning) pairs; an entry without a colour is a remark.
    """
    points = np.array(focus or [*(pin.at for pin in pins), *chain(*(line.path for line in lines))])
    streets, footprint = backdrop_streets(backdrop.project), backdrop.project.dataset.footprint
    has_dots = footprint is not None and not any(streets.values())
    dots = footprint[["lat", "lon"]].values.tolist() if has_dots else []  # type: ignore[index]
    is_large = len(pins) > _MOST_PINS
    drawing = {
        "bounds": [points.min(axis=0).tolist(), points.max(axis=0).tolist()],
        "dots": _as_steps([dots]),
        "streets": {kind: _as_steps(of_kind) for kind, of_kind in streets.items()},
        "names": [(*ends, _inert(name)) for *ends, name in street_names(backdrop.project)],
        "credit": _CREDIT if backdrop.project.settings.roads else "",
        "lines": [
            {**vars(line), "tip": _tip(line.tip), "arrow": line.arrow and not is_large}
            for line in lines
        ],
        "pins": [
            {
                **vars(pin),
                "tip": _tip(pin.tip),
                "text": _inert(pin.text),
                "label": _inert(shortened(pin.label, 26)),
                "dot": is_large and pin.kind in ("", "small") and pin.colour != RISK,
                "urgent": pin.kind in ("depot", "risky", "movable"),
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
        fade_animation=False,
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


def page_of(chart: folium.Map) -> str:
    """The map as an HTML page. Equal drawings give equal text, so a browser keeps its view."""
    page = chart.get_root().render()
    names = dict.fromkeys(_RANDOM_NAME.findall(page))
    for number, name in enumerate(names):
        page = page.replace(name, str(number))
    return page


class _Layer(folium.MacroElement):
    _template = Template(Path(__file__).with_name("map_layer.jinja").read_text(encoding="utf-8"))
    risk = RISK
    ground_script = GROUND_SCRIPT.read_text(encoding="utf-8").replace("\nexport ", "\n")

    def __init__(self, drawing: str) -> None:
        super().__init__()
        self.drawing = drawing


def _as_steps(lines: Sequence[Sequence[Position]]) -> dict[str, list[int]]:
    """Lines as whole steps of about a metre from point to point, which take far less space."""
    points = np.rint(np.array([(0, 0), *chain(*lines)]) * 1e5).astype(np.int64)
    return {"sizes": list(map(len, lines)), "steps": np.diff(points, axis=0).ravel().tolist()}


def _inert(text: str) -> str:
    """Text with all punctuation as entities. Escaping HTML alone would leave `${...}` to the
    script around it, and `{{...}}` to Folium, which renders its own output as a template again.
    """
    return _PUNCTUATION.sub(lambda found: f"&#{ord(found[0])};", text)


def _tip(lines: Sequence[str]) -> str:
    first, *rest = [_inert(line) for line in lines if line] or [""]
    return "<br>".join([f"<b>{first}</b>", *rest]) if first else ""


@cache
def _data_url(package: str, file: str, media_type: str) -> str:
    content = (Path(import_module(f"xstatic.pkg.{package}").BASE_DIR) / file).read_bytes()
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"
