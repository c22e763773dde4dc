"""The manual's examples run, and its links and flags exist."""

import re
import shlex
import shutil

import pytest

from itt_core.cli import COMMANDS, main
from itt_core.exports.records import stops_table
from itt_core.gps import demo_pings, demo_stops
from itt_core.model.bundle import DATA, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    chosen = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", chosen, ids=lambda page: page.name)


@pytest.fixture(scope="module")
def demo_files(tmp_path_factory):
    folder, pings = tmp_path_factory.mktemp("demo"), demo_pings()
    shutil.copytree(DATA, folder / "data")
    pings[pings["timestamp"] < "2026-09-26"].to_csv(folder / "pings.csv", index=False)
    stops_table(demo_stops()).head(11).to_csv(folder / "stops.csv", index=False)
    return folder


@pytest.fixture
def with_the_demos_files(demo_files, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(demo_files, tmp_path / "own"))


@pages_with("python")
def test_python_examples_run(page, with_the_demos_files, capsys):
    names = {}
    for block in blocks(page, "python"):
        exec(compile(block, page.name, "exec"), names)
    assert len(names) > 1


@pages_with("console")
def test_command_examples_run(page, with_the_demos_files):
    for line in "".join(blocks(page, "console")).replace("\\\n", "").splitlines():
        program, *arguments = shlex.split(line, comments=True)
        with pytest.raises(SystemExit) as ended:
            main(arguments)
        assert (program, ended.value.code) == ("itt", 0), line


def test_every_flag_in_the_manual_exists(capsys, monkeypatch):
    monkeypatch.setattr("typer.rich_utils.MAX_WIDTH", 300)
    for command in COMMANDS:
        with pytest.raises(SystemExit):
            main([command, "--help"])
    helps = re.sub(r"\x1b\[[\d;]*m", "", capsys.readouterr().out)
    flag = r"--[a-z][a-z-]+"
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    assert set(re.findall(f"`({flag})", manual)) <= set(re.findall(flag, helps))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, section in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if section:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert section in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]
