"""Asking the user's own server for JSON, with time-outs, retries and errors in plain words."""

import json
from collections.abc import Mapping
from typing import Any
from urllib.parse import unquote, urlencode, urlsplit

from itt_core.model.errors import InputError

CONNECT_S, ANSWER_S = 5.0, 30.0
RETRIES, BACKOFF_S = 2, 0.5
_BUSY = (429, 500, 502, 503, 504)
_LONGEST_WAIT_S = 30
_MOST_BYTES = 50_000_000


def is_url(text: str) -> bool:
    return "://" in text


def host_of(url: str) -> str:
    """The server's name and port, without any password. Anything but a web address is refused."""
    try:
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return parts.netloc.rpartition("@")[2]
    except ValueError:
        pass
    raise InputError("That is not a server's address. Write it like http://localhost:5000.")


class Server:
    """One server, which errors call `kind`. A redirect is never followed to another."""

    def __init__(self, url: str, kind: str) -> None:
        import urllib3

        self.name = f"The {kind} at {host_of(url)}"
        parts = urlsplit(url)
        self.path, self._query = parts.path.rstrip("/"), parts.query
        self._origin = f"{parts.scheme}://{host_of(url)}"
        login = parts.username and f"{unquote(parts.username)}:{unquote(parts.password or '')}"
        self._pool = urllib3.PoolManager(
            headers=urllib3.make_headers(user_agent="ITT Planner", basic_auth=login or None),
            timeout=urllib3.Timeout(connect=CONNECT_S, read=ANSWER_S),
            retries=urllib3.Retry(
                RETRIES,
                backoff_factor=BACKOFF_S,
                status_forcelist=_BUSY,
                raise_on_status=False,
                retry_after_max=_LONGEST_WAIT_S,
            ),
        )

    def get(self, path: str, query: Mapping[str, object]) -> tuple[int, Any]:
        """The status of the answer, and its JSON or None."""
        from urllib3 import exceptions

        asked = "&".join(filter(None, (self._query, urlencode(query, safe=",;"))))
        url = f"{self._origin}{path}?{asked}"
        try:
            answer = self._pool.request("GET", url, redirect=False, preload_content=False)
            body = answer.read(_MOST_BYTES)
        except exceptions.HTTPError as error:
            slow = isinstance(getattr(error, "reason", error), exceptions.ReadTimeoutError)
            fault = f"did not answer within {ANSWER_S:g} s" if slow else "cannot be reached"
            raise InputError(
                f"{self.name} {fault}. Check its address and that it is running."
            ) from error
        try:
            return answer.status, json.loads(body)
        except (ValueError, RecursionError):
            return answer.status, None

    def refusal(self, status: int, said: object = "") -> InputError:
        """The error for an answer that cannot be used."""
        if status in _BUSY:
            return InputError(f"{self.name} is busy or failing (HTTP {status}). Try again later.")
        reason = f": {str(said)[:200]}" if said else ""
        return InputError(
            f"{self.name} gave an answer that cannot be used (HTTP {status}{reason}). "
            "Check that the address is that of the right kind of server."
        )
