"""Whose workspace a browser gets."""

import re
import secrets
import threading
import time
from pathlib import Path

import streamlit as st

from dashboard.audience import Audience, audience
from dashboard.workspace import Workspace
from itt_core.storage import folders

_COOKIE = "itt_planner"
_COOKIE_AGE_S = 400 * 24 * 3600
# An idle workspace leaves memory after this long, and is read from disk when its user is back.
_IDLE_S = 3600


def sign_in() -> None:
    """Settle who this is: the machine's owner, a signed-in user, or else this browser."""
    if st.user.get("is_logged_in") is False:
        st.button("Sign in", on_click=st.login, type="primary")
        st.stop()
    serving = audience()
    if serving is Audience.OWN:
        folder = folders.own_folder()
    elif user := st.user.get("sub") or st.user.get("email"):
        folder = folders.user_folder(f"user {user}")
    else:
        folder = folders.user_folder(f"browser {_token()}")
    is_new_session = st.session_state.get("folder") != folder
    st.session_state["folder"] = folder
    folders.mark_visit(folder)
    if is_new_session and serving is Audience.OWN:
        current().take_over(_owners_earlier_folders())
    if (days := folders.keep_days(serving is Audience.SHARED)) and is_new_session:
        folders.delete_expired(days)
    current().refresh()


def current() -> Workspace:
    return _registry().get(st.session_state["folder"])


def _sent_token() -> str | None:
    sent = str(st.context.cookies.get(_COOKIE))
    return sent if re.fullmatch("[0-9a-f]{32}", sent) else None


def _token() -> str:
    """The random text in this browser's cookie, which is set or renewed here."""
    token = st.session_state.setdefault("token", _sent_token() or secrets.token_hex(16))
    # Streamlit can read cookies but not set them.
    cookie = f"{_COOKIE}={token}; Max-Age={_COOKIE_AGE_S}; Path=/; SameSite=Strict"
    secure = "(location.protocol == 'https:' ? '; Secure' : '')"
    st.html(
        f"<script>document.cookie = '{cookie}' + {secure}</script>", unsafe_allow_javascript=True
    )
    return token


def _owners_earlier_folders() -> list[Path]:
    """Work saved under this browser's cookie, or under the only cookie there has ever been.

    Where there are several, they may be other people's, and the Report page offers them.
    """
    found = folders.user_folders()
    by_cookie = folders.user_folder(f"browser {_sent_token()}")
    return found if len(found) == 1 else [each for each in found if each == by_cookie]


class _Registry:
    """One workspace per user, shared by all their tabs."""

    def __init__(self) -> None:
        self._open: dict[Path, tuple[Workspace, float]] = {}
        self._lock = threading.Lock()

    def get(self, folder: Path) -> Workspace:
        with self._lock:
            if folder not in self._open:
                self._close_idle()
            workspace = self._open[folder][0] if folder in self._open else Workspace(folder)
            self._open[folder] = workspace, time.monotonic()
            return workspace

    def _close_idle(self) -> None:
        for folder, (workspace, seen) in list(self._open.items()):
            if time.monotonic() - seen > _IDLE_S and not workspace.busy:
                del self._open[folder]


@st.cache_resource(show_spinner=False)
def _registry() -> _Registry:
    return _Registry()
