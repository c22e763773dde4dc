"""The user's own Nominatim or Photon server, as a second source of addresses.

It is sent the text of an address and nothing else. Its answers are judged like the houses of an
extract, because a geocoder gives its best guess however poor that is.
"""

import ipaddress
import time
from collections.abc import Iterator
from typing import Any
from urllib.parse import urlsplit

import pandas as pd

from itt_core.model.errors import InputError
from itt_core.roads.addresses.book import Found
from itt_core.roads.addresses.gazetteer import Gazetteer
from itt_core.roads.addresses.reading import Entry
from itt_core.roads.web import Server, host_of

WHAT_IS_SENT = "The text of each address that the extract lacks is sent, and nothing else."

_PUBLIC = ("openstreetmap.org", "osm.org", "komoot.io", "komoot.de")
# Nominatim's usage policy asks this of servers on the internet.
_PAUSE_S = 1.0
_ANSWERS = 5
_TOWN_KEYS = ("city", "town", "village", "municipality", "borough", "suburb", "district")


class Geocoder:
    """A URL that ends in `/api` is Photon's, one in `/search` Nominatim's. Else both are tried."""

    def __init__(self, url: str) -> None:
        self.name, host = host_of(url), urlsplit(url).hostname or ""
        if any(f".{host.rstrip('.')}".endswith(f".{public}") for public in _PUBLIC):
            raise InputError(
                f"{host} is a public service, which is not meant for lists of customers. "
                "Give the address of your own Nominatim or Photon server."
            )
        self._server = Server(url, "geocoder")
        path = self._server.path
        named = path.endswith(("/api", "/search", "/search.php"))
        self._paths = [path] if named else [f"{path}/search", f"{path}/api"]
        self._pause_s, self._next = 0.0 if _is_local(host) else _PAUSE_S, 0.0

    def find(self, address: str) -> Found:
        status, answer = self._ask(address)
        try:
            entries = list(_photon(answer) if isinstance(answer, dict) else _nominatim(answer))
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            raise self._server.refusal(status) from error
        if not entries:
            return Found("none", remark=f"{self.name} does not know it either.")
        return Gazetteer(pd.DataFrame(entries)).find(address)

    def _ask(self, address: str) -> tuple[int, Any]:
        time.sleep(max(self._next - time.monotonic(), 0))
        self._next = time.monotonic() + self._pause_s
        path = self._paths[0]
        details = {} if path.endswith("/api") else {"format": "jsonv2", "addressdetails": 1}
        status, answer = self._server.get(path, {"q": address, "limit": _ANSWERS, **details})
        if status == 404 and len(self._paths) > 1:
            del self._paths[0]
            return self._ask(address)
        if status != 200:
            raise self._server.refusal(status)
        return status, answer


def _nominatim(answer: Any) -> Iterator[Entry]:
    for place in answer:
        parts = place["address"]
        street = parts.get("road") or parts.get("pedestrian")
        yield from _entries(parts, street, parts.get("house_number"), place["lat"], place["lon"])


def _photon(answer: Any) -> Iterator[Entry]:
    for place in answer["features"]:
        parts, (lon, lat) = place["properties"], place["geometry"]["coordinates"]
        street = parts.get("name") if parts.get("osm_key") == "highway" else parts.get("street")
        yield from _entries(parts, street, parts.get("housenumber"), lat, lon)


def _entries(parts: Any, street: object, number: object, lat: Any, lon: Any) -> Iterator[Entry]:
    at = float(lat), float(lon)
    if street and abs(at[0]) <= 90 and abs(at[1]) <= 180:
        yield Entry("house", str(street), *at, str(number or ""), str(parts.get("postcode", "")))
        yield from (
            Entry("town", str(parts[k]), *at, reach_m=1e3) for k in _TOWN_KEYS if k in parts
        )
        yield from (Entry("town", str(parts[k])) for k in ("state", "country") if k in parts)


def _is_local(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_private
    except ValueError:
        return "." not in host
