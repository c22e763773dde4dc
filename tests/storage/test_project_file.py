import io
import zipfile
from pathlib import Path

import numpy as np
import pytest

from itt_core import InputError
from itt_core.demo import demo_project
from itt_core.evaluation.worked_example import example_problem
from itt_core.figures.tables import comparison_table
from itt_core.project.memory import forget
from itt_core.project.scores import scored_plans
from itt_core.project.state import Project, Purpose
from itt_core.storage.project_file import open_project, project_bytes
from tests.cases import solved

VERSION_1 = Path(__file__).with_name("version-1.itt").read_bytes()


def members_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def altered(name, change):
    members = members_of(VERSION_1)
    members[name] = change(members[name])
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for member, content in members.items():
            if content is not None:
                archive.writestr(member, content)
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


def test_a_flipped_byte_anywhere_is_noticed_or_harmless():
    rng, whole, refused = np.random.default_rng(0), open_project(VERSION_1, ""), 0
    near_the_index = len(VERSION_1) - 1 - rng.integers(260, size=60)
    for at in [*rng.integers(len(VERSION_1), size=20), *near_the_index]:
        content = bytearray(VERSION_1)
        content[at] ^= 0x55
        try:
            assert open_project(bytes(content), "p.itt") == whole
        except InputError:
            refused += 1
    assert refused >= 20


def test_a_file_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr("itt_core.storage.archive.MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="the limit for a project"):
        open_project(VERSION_1, "p.itt")
