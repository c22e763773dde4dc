"""The planning board: a map and the whole fleet's timeline, as one Streamlit component.

The scripts beside this file are ES modules. Streamlit takes a single module, so they are joined
when first needed; their top-level names must therefore differ. Leaflet goes in front of them,
from its Python package, so the board makes no request of its own except for map tiles.
"""

import json
import re
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from xstatic.pkg import leaflet

from itt_core.figures.base_map import GROUND_SCRIPT
from itt_core.figures.board import Board

_SCRIPTS = ("dom", "timeline", "map", "details", "moving", "board")
_STYLES = ("board", "timeline", "stops", "density", "map", "details")
_LEFT_OUT = re.compile(r"^(import .*;|//# sourceMappingURL=.*)$", re.MULTILINE)

Action = Mapping[str, Any]


def show_board(board: Board, key: str, on_action: Callable[[Action], None] | None = None) -> None:
    """Draw the board. With no `on_action` it can be looked at but not changed.

    An action has a `kind` and the `version` of the board that it was made on.
    """
    count = f"{key} actions"

    def acted() -> None:
        if on_action and (action := st.session_state[key].get("action")):
            # The script waits for new data, which a refused action would not bring otherwise.
            st.session_state[count] = st.session_state.get(count, 0) + 1
            on_action(action)

    data = vars(board) | {"editable": bool(on_action), "serial": st.session_state.get(count, 0)}
    text = json.dumps(data, default=vars, separators=(",", ":"), allow_nan=False)
    _component()(key=key, data={"json": text}, on_action_change=acted)


@cache
def _component() -> Callable[..., Any]:
    def joined(suffix: str, names: tuple[str, ...], *shared: Path) -> str:
        own = (Path(__file__).with_name(name + suffix) for name in names)
        files = (Path(leaflet.BASE_DIR) / f"leaflet{suffix}", *shared, *own)
        return _LEFT_OUT.sub("", "\n".join(file.read_text(encoding="utf-8") for file in files))

    return st.components.v2.component(
        "planning_board", js=joined(".js", _SCRIPTS, GROUND_SCRIPT), css=joined(".css", _STYLES)
    )
