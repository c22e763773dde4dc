import io
import json
import os
import zipfile
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from itt_core import InputError
from itt_core.demo import demo_project
from itt_core.evaluation.worked_example import example_problem
from itt_core.figures.tables import comparison_table
from itt_core.project.dataset import Dataset
from itt_core.project.days import add_day
from itt_core.project.memory import forget
from itt_core.project.scores import scored_plans
from itt_core.project.state import Project, Purpose
from itt_core.storage.project_file import open_project, project_bytes
from tests.cases import solved

VERSION_1 = Path(__file__).with_name("version-1.itt").read_bytes()
EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 20))
JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=2), inner),
    max_leaves=3,
)


def members_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def altered(name, change, content=VERSION_1):
    members = members_of(content)
    members[name] = change(members[name])
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for member, kept in members.items():
            if kept is not None:
                archive.writestr(member, kept)
    return packed.getvalue()


def test_a_project_opens_to_the_same_figures(tour_project, fleet_project):
    on_a_table = solved(Project().with_table(example_problem().intervals, "intervals.csv"))
    for project in (tour_project, fleet_project, on_a_table, demo_project()):
        again = open_project(project_bytes(project), "p.itt")
        assert again == project
        figures = comparison_table(scored_plans(project), "€")
        forget()
        assert comparison_table(scored_plans(again), "€").equals(figures)


def test_a_version_1_file_opens_whole():
    project = open_project(VERSION_1, "version-1.itt")
    for purpose in Purpose:
        assert {each.changed for each in scored_plans(project, purpose)} == {()}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the archive cannot be read"),
        (VERSION_1[:-200], "the archive cannot be read"),
        (altered("project.json", lambda _: None), "project.json cannot be read"),
        (altered("project.json", lambda text: text[:99]), "project.json cannot be read"),
        (
            altered("project.json", lambda t: t.replace(b'"margin":10.0', b'"margin":[]')),
            "settings",
        ),
        (altered("project.json", lambda t: t.replace(b'"version":1', b'"version":99')), "newer"),
        (altered("legs.csv", lambda _: b"origin\nx\n"), "drives cannot be read"),
        (altered("legs.csv", lambda _: None), "drives cannot be read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_or_newer_file_gets_a_clear_message(content, message):
    with pytest.raises(InputError, match=f"^p.itt .*{message}"):
        open_project(content, "p.itt")


def test_a_plan_that_was_out_of_date_in_version_1_still_is():
    later = altered("project.json", lambda t: t.replace(b'"spread":0.3', b'"spread":0.4'))
    project = open_project(later, "p.itt")
    assert {project.changed_since(each) for each in project.results} == {("the travel-time model",)}


def test_the_rest_of_a_file_opens_when_one_part_is_damaged(told):
    whole = open_project(VERSION_1, "p.itt")
    content = project_bytes(whole)
    outline = json.loads(members_of(content)["project.json"])["dataset.footprint"]
    for file in (altered("footprint.csv", lambda _: None), altered(outline, bytes.lower, content)):
        project = open_project(file, "p.itt", told.append)
        assert (project, project.dataset.footprint) == (whole, None)
        assert "the outline of the streets cannot be read" in told.pop()


def test_a_flipped_byte_anywhere_is_noticed_or_harmless():
    rng, whole, refused = np.random.default_rng(0), open_project(VERSION_1, ""), 0
    for file in (VERSION_1, project_bytes(whole)):
        near_the_index = len(file) - 1 - rng.integers(260, size=15)
        for at in [*rng.integers(len(file), size=8), *near_the_index]:
            content = bytearray(file)
            content[at] ^= 0x55
            try:
                assert open_project(bytes(content), "p.itt") == whole
            except InputError:
                refused += 1
    assert refused >= 16


def places_in(document):
    """Every container in a document with each of its keys, but only a list's first two."""
    if isinstance(document, dict | list):
        for key in document if isinstance(document, dict) else range(min(len(document), 2)):
            yield document, key
            yield from places_in(document[key])


@pytest.mark.parametrize("version", [1, 2])
@settings(max_examples=EXAMPLES, derandomize=True, database=None, deadline=None)
@given(data=st.data())
def test_any_document_gives_a_project_that_can_be_saved_or_a_message(version, data):
    content = VERSION_1 if version == 1 else small_file()
    document = json.loads(members_of(content)["project.json"])
    places = list(places_in(document))
    for at in data.draw(st.lists(st.integers(0, len(places) - 1), min_size=1, max_size=3)):
        container, key = places[at]
        container[key] = data.draw(JSON_VALUES)
    content = altered("project.json", lambda _: json.dumps(document), content)
    with suppress(InputError):
        project = open_project(content, "p.itt", lambda message: None)
        assert project.inputs
        assert open_project(project_bytes(project), "p.itt").stops == project.stops


@settings(max_examples=EXAMPLES, derandomize=True, database=None, deadline=None)
@given(st.floats(0, 1), st.integers(0, 99), st.binary(max_size=8), st.booleans())
def test_any_bytes_give_a_project_or_a_message(share, cut, inserted, in_a_table):
    def splice(content):
        at = int(share * len(content))
        return content[:at] + inserted + content[at + cut :]

    content = altered("legs.csv", splice) if in_a_table else splice(small_file())
    with suppress(InputError):
        assert open_project(content, "p.itt", lambda message: None).inputs


@cache
def small_file():
    """Two days, of which one is planned from an interval table."""
    planned = replace(open_project(VERSION_1, ""), dataset=Dataset())
    return project_bytes(add_day(planned).with_table(example_problem().intervals, "t.csv"))


def test_a_file_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr("itt_core.storage.archive.MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="the limit for a project"):
        open_project(VERSION_1, "p.itt")
