import json

import pytest

from itt_core.cli import main
from itt_core.exports.records import stops_table
from tests.cases import town_legs, town_stops, with_windows


@pytest.fixture
def itt(capsys):
    """Runs a command that must end with `code`, and gives what it printed."""

    def run(*arguments, code=0):
        with pytest.raises(SystemExit) as ended:
            main([str(each) for each in arguments])
        printed = capsys.readouterr()
        assert ended.value.code == code, printed.err
        return json.loads(printed.out) if "--json" in arguments and not code else printed

    return run


@pytest.fixture
def town(tmp_path, monkeypatch):
    """Works in a folder with a log and a stop list."""
    monkeypatch.chdir(tmp_path)
    stops_table(with_windows(town_stops())).to_csv("stops.csv", index=False)
    town_legs(town_stops()).to_csv("legs.csv", index=False)
    return tmp_path
