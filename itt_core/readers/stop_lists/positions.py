"""The positions on a stop list, with the slips that typing and geocoding leave in them."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.geo import distance_m
from itt_core.readers.cells.text import Mask
from itt_core.readers.columns.positions import at_null_island, find_axes
from itt_core.readers.report import listing
from itt_core.readers.tables.form import Form

_FAR_M = 500_000
_NEAR_M = 100_000


def stop_positions(form: Form, ids: Sequence[str]) -> tuple[Floats, Floats]:
    """Degrees, NaN where a stop has none. What is odd but usable goes in the form's notes."""
    lat, lon = _read(form) if "lat" in form.cells else np.full((2, len(form)), np.nan)
    missing = np.isnan(lat) | np.isnan(lon)
    if missing.all():
        return lat, lon
    if missing.any():
        form.notes.append(f"No coordinates are given for {_some(ids, missing)}.")

    centre = np.nanmedian(lat), np.nanmedian(lon)
    far = distance_m(lat, lon, *centre) > _FAR_M
    turned = far & (distance_m(lon, lat, *centre) < _NEAR_M) & (form.options.swap_lat_lon is None)
    if turned.any():
        form.notes.append(f"Latitude and longitude were swapped back for {_some(ids, turned)}.")
        lat, lon = np.where(turned, lon, lat), np.where(turned, lat, lon)
    form.require(~(np.abs(lat) > 90), "lat", "Give degrees from -90 to 90.")
    form.require(~(np.abs(lon) > 180), "lon", "Give degrees from -180 to 180.")
    remedy = "0/0 is what a failed address search leaves. Give the stop's real position."
    form.require(~(far & at_null_island(lat, lon)), "lat", remedy)
    if (far := far & ~turned).any():
        form.notes.append(f"Check the position of {_some(ids, far)}: it is far from the others.")
    return lat, lon


def _read(form: Form) -> tuple[Floats, Floats]:
    axes = find_axes(form.columns, form.options)
    form.notes.extend(axes.notes(form.options))
    lat, lon = axes.read(form.cells)
    roles = ("lon", "lat") if axes.swapped else ("lat", "lon")
    for values, other, role in ((lat, lon, roles[0]), (lon, lat, roles[1])):
        form.checked(values, role, "Give degrees, such as 52.2647.")
        form.require(
            ~np.isnan(values) | np.isnan(other), role, "Give both lat and lon, or neither."
        )
    return lat, lon


def _some(ids: Sequence[str], chosen: Mask) -> str:
    return listing(list(compress(ids, chosen)), most=5)
