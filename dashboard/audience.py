"""Whether the dashboard serves one person on their own machine, or may be serving several.

A server behind a proxy listens on loopback too, so the address alone does not tell. The machine
counts as the visitor's own only if both the way the server was started and the request say so.
"""

import os
from collections.abc import Mapping
from enum import Enum, auto

import streamlit as st

from itt_core.model.errors import InputError

_LOOPBACK = ("127.0.0.1", "localhost", "::1", "[::1]")
_PROXY_HEADERS = ("x-forwarded-", "forwarded", "x-real-ip", "via", "authorization")


class Audience(Enum):
    """In doubt, users are kept apart as on a shared server, and nothing of theirs expires."""

    OWN = auto()
    IN_DOUBT = auto()
    SHARED = auto()


def on_own_machine() -> bool:
    """Whether the visitor may be trusted with this machine's files and network addresses."""
    return audience() is Audience.OWN


def audience() -> Audience:
    return judge(
        os.environ.get("ITT_SHARED"),
        st.get_option("server.address"),
        st.get_option("server.port"),
        {name.lower(): value for name, value in st.context.headers.items()},
        has_sign_in="is_logged_in" in st.user or bool(st.user.get("email")),
    )


def judge(
    stated: str | None,
    address: str | None,
    port: int,
    headers: Mapping[str, str],
    has_sign_in: bool,
) -> Audience:
    """`stated` is ITT_SHARED, which `itt app` sets to `no` when it opens the browser itself."""
    if stated not in (None, "yes", "no"):
        raise InputError(f"ITT_SHARED is '{stated}'. Set it to yes or no, or leave it unset.")
    host = headers.get("host", "")
    is_proxied = any(name.startswith(_PROXY_HEADERS) for name in headers)
    is_remote = bool(host) and host.rpartition(":")[0] not in _LOOPBACK
    if stated == "yes" or has_sign_in or address not in _LOOPBACK or is_proxied or is_remote:
        return Audience.SHARED
    # The browser itself writes the origin, so it shows a proxy that has rewritten the host.
    is_direct = host.endswith(f":{port}") and headers.get("origin") == f"http://{host}"
    return Audience.OWN if stated == "no" and is_direct else Audience.IN_DOUBT
