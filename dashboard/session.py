"""Whose workspace a browser gets."""

import re
import secrets
import threading
import time

import streamlit as st

from dashboard.workspace import Workspace
from itt_core.exports.store import Store, sweep

_COOKIE = "itt_planner"
_COOKIE_AGE_S = 400 * 24 * 3600
# An idle workspace leaves memory after this long, and is read from disk when its user is back.
_IDLE_S = 3600


def sign_in() -> None:
    """Settle who this is: a signed-in user if the server has sign-in, else this browser."""
    if st.user.get("is_logged_in") is False:
        st.button("Sign in", on_click=st.login, type="primary")
        st.stop()
    if user := st.user.get("sub") or st.user.get("email"):
        st.session_state["identity"] = f"user {user}"
        return
    if "token" not in st.session_state:
        sent = str(st.context.cookies.get(_COOKIE))
        known = re.fullmatch("[0-9a-f]{32}", sent)
        st.session_state["token"] = sent if known else secrets.token_hex(16)
    token = st.session_state["token"]
    st.session_state["identity"] = f"browser {token}"
    # Streamlit can read cookies but not set them.
    cookie = f"{_COOKIE}={token}; Max-Age={_COOKIE_AGE_S}; Path=/; SameSite=Strict"
    secure = "(location.protocol == 'https:' ? '; Secure' : '')"
    st.html(
        f"<script>document.cookie = '{cookie}' + {secure}</script>", unsafe_allow_javascript=True
    )


def current() -> Workspace:
    return _registry().get(Store.of(st.session_state["identity"]))


class _Registry:
    """One workspace per user, shared by all their tabs."""

    def __init__(self) -> None:
        self._open: dict[Store, tuple[Workspace, float]] = {}
        self._lock = threading.Lock()

    def get(self, store: Store) -> Workspace:
        with self._lock:
            if store not in self._open:
                self._tidy()
            workspace = self._open[store][0] if store in self._open else Workspace(store)
            self._open[store] = workspace, time.monotonic()
            return workspace

    def _tidy(self) -> None:
        sweep()
        for store, (workspace, seen) in list(self._open.items()):
            if time.monotonic() - seen > _IDLE_S and not workspace.busy:
                del self._open[store]


@st.cache_resource(show_spinner=False)
def _registry() -> _Registry:
    return _Registry()
