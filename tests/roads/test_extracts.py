"""Reading, cutting and caching extracts, and finding them again."""

import gzip
import os
from dataclasses import replace

import numpy as np
import osmium
import pytest

from itt_core import InputError
from itt_core.readers import Upload
from itt_core.roads import network as networks
from itt_core.roads import sources
from itt_core.roads.network import Network, area_to_read
from itt_core.roads.osm_file import EVERYWHERE
from itt_core.roads.sources import location_of, named_source, uploaded_source
from itt_core.roads.tables import positions
from tests.roads.maps import Map, river_town, stops_at

POINTS = positions(stops_at((0.5, 0), (0.5, 1)))


def km_across(source):
    return Network(source, EVERYWHERE).table(POINTS)[1, 0, 1].round(1)


def as_pbf(path):
    with osmium.SimpleWriter(path.with_suffix(".pbf")) as writer:
        for each in osmium.FileProcessor(path):
            writer.add(each)
    return path.with_suffix(".pbf").read_bytes()


def test_an_upload_is_told_by_its_content_whatever_its_name(tmp_path, data_dir):
    path = river_town().save(tmp_path)
    for content in (path.read_bytes(), gzip.compress(path.read_bytes()), as_pbf(path)):
        assert km_across(uploaded_source(Upload("../map (1).txt", content))) == 2


def test_files_that_are_no_whole_extract_are_refused(tmp_path, data_dir):
    path, paths_only = river_town().save(tmp_path), Map()
    paths_only.way((0, 0), (1, 0), highway="footway")
    for content, cause in (
        (b"", "not an OpenStreetMap extract"),
        (b"id,lat,lon\n", "not an OpenStreetMap extract"),
        (path.read_bytes()[:-40], "cut short"),
        (as_pbf(path)[:-40], "cut short"),
        (paths_only.save(tmp_path).read_bytes(), "no connected roads"),
    ):
        with pytest.raises(InputError, match=cause):
            km_across(uploaded_source(Upload("town.pbf", content)))
    with pytest.raises(InputError, match="no file"):
        named_source(tmp_path / "absent.pbf")


def test_a_large_extract_is_cut_to_the_stops(tmp_path, monkeypatch):
    town = river_town()
    town.way((4, 0), (80, 0))
    town.way((80, 0), (80, 1), (81, 1))
    source = named_source(town.save(tmp_path))
    assert area_to_read(source, POINTS) == EVERYWHERE
    monkeypatch.setattr(networks, "WHOLE_UP_TO_BYTES", 100)
    swapped = POINTS[:1, ::-1]
    cut = Network(source, area_to_read(source, np.vstack([POINTS, swapped])))
    assert len(cut.streets()) == len(Network(source, EVERYWHERE).streets()) - 1
    assert cut.table(POINTS)[1, 0, 1].round(1) == 2


def test_the_prepared_network_is_cached_and_survives_damage(tmp_path, monkeypatch):
    monkeypatch.setenv("ITT_ROADS_CACHE", str(tmp_path / "cache"))
    source, read, reads = named_source(river_town().save(tmp_path)), networks.read_extract, []
    monkeypatch.setattr(networks, "read_extract", lambda file: reads.append(1) or read(file))
    assert [km_across(source), km_across(source), len(reads)] == [2, 2, 1]
    (saved,) = (tmp_path / "cache").iterdir()
    saved.write_bytes(saved.read_bytes()[:-1] + b"?")
    assert [km_across(source), len(reads)] == [2, 2]


def test_cancelling_leaves_nothing_half_prepared(tmp_path):
    network = river_town(name="Cancelled").network(tmp_path)

    def cancel(progress):
        if progress.fraction > 0.1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        network.table(POINTS, on_progress=cancel)
    assert network.table(POINTS)[1, 0, 1].round(1) == 2


def test_a_source_is_found_again_only_where_someone_chose_it(tmp_path, data_dir, monkeypatch):
    path = river_town().save(tmp_path)
    kept, passing = named_source(path, remember=True), named_source("http://a:b@127.0.0.1:9/x")
    assert passing.name == "127.0.0.1:9"
    monkeypatch.setattr(sources, "_chosen", {})  # as after a restart
    assert (location_of(kept), location_of(passing)) == (str(path), None)
    assert location_of(replace(kept, key=f"../roads/{kept.key}")) is None
    path.write_text(path.read_text().replace("residential", "primary"))
    assert location_of(kept) is None


def test_uploads_expire_unless_they_are_used(tmp_path, data_dir):
    used, unused = (
        uploaded_source(Upload("town.osm", river_town(name=name).save(tmp_path).read_bytes()))
        for name in "ab"
    )
    for upload in (data_dir / "roads").iterdir():
        os.utime(upload, (0, 0))
    location_of(used)
    sources.delete_unused_extracts(30)
    assert [bool(location_of(source)) for source in (used, unused)] == [True, False]
