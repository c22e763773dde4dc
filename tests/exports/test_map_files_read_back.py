"""Our own GPX and GeoJSON files are stop lists again, with their depot."""

import pytest

from itt_core.exports.formats import FORMATS
from itt_core.readers import Upload, read_stops


@pytest.mark.parametrize("ending", [".gpx", ".geojson"])
def test_a_map_file_gives_each_stop_once_with_the_depot_marked(fleet_project, ending):
    read = read_stops(Upload(f"plan{ending}", FORMATS[ending].render(fleet_project))).stops

    def places(stops):
        return sorted((round(stop.lat, 6), round(stop.lon, 6)) for stop in stops)

    assert places(read) == places(fleet_project.stops)
    assert places(read.depots) == places(fleet_project.stops.depots)
