"""Files in and out of the browser."""

import json
import re
import secrets
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import streamlit as st

from itt_core.model.errors import InputError
from itt_core.readers import Upload

DOWNLOAD_ICON = ":material/download:"


def take_files(label: str, hint: str, many: bool = False) -> tuple[Upload, ...]:
    """Newly uploaded files, given once. The box is then emptied, ready for others."""
    turn = f"{label} uploads"
    key = f"{label} {st.session_state.setdefault(turn, 0)}"
    sent: Any = st.file_uploader(label, help=hint, accept_multiple_files=many, key=key)
    if not sent:
        return ()
    st.session_state[turn] += 1
    return tuple(Upload(each.name, each.getvalue()) for each in (sent if many else [sent]))


def download(
    label: str,
    make: Callable[[], bytes],
    name: str,
    media_type: str = "text/csv",
    on_click: Callable[[], None] = lambda: None,
    **options: Any,
) -> None:
    """A button for a file that is made only when asked for. `send_files` then delivers it.

    Streamlit's own button for this loses the click if the page was redrawn a moment before:
    each redraw withdraws the file's address, and the browser may still hold the old one.
    This one is not for dialogs, whose clicks do not redraw the page.
    """
    file_name = re.sub(r"[^\w.]+", "-", name).strip("-.")

    def ask() -> None:
        _asked()[secrets.token_hex(8)] = _File(file_name, media_type, cache(make))
        on_click()

    options = {"icon": DOWNLOAD_ICON, "key": f"download {label} {file_name}", **options}
    st.button(label, on_click=ask, **options)


def send_files() -> None:
    """Make the files that were asked for, and send each until the browser says that it has it."""
    asked = _asked()
    for token, file in list(asked.items()):
        try:
            with st.spinner("Making the file"):
                content = file.content()
        except Exception:
            del asked[token]
            raise
        about = json.dumps({"token": token, "name": file.name, "type": file.media_type})
        _saver()(
            key=f"outgoing-{token}",
            data=f"{about}\n".encode() + content,
            on_saved_change=partial(asked.pop, token, None),
        )


@dataclass(frozen=True)
class _File:
    name: str
    media_type: str
    make: Callable[[], bytes]

    def content(self) -> bytes:
        most_mb = st.get_option("server.maxMessageSize")
        if len(content := self.make()) > (most_mb - 1) * 1e6:
            raise InputError(
                f"{self.name} is over {most_mb:,} MB, the most that the server sends. "
                "Start it with a higher STREAMLIT_SERVER_MAX_MESSAGE_SIZE."
            )
        return content


def _asked() -> dict[str, _File]:
    return st.session_state.setdefault("files asked for", {})


@cache
def _saver() -> Callable[..., Any]:
    script = Path(__file__).with_name("save.js").read_text(encoding="utf-8")
    return st.components.v2.component("save_file", js=script)
