import pytest

from itt_core import VisitRules
from itt_core.project.dataset import dataset_from_log
from tests.readers.files import log


@pytest.mark.parametrize(("other_lat", "is_noted"), [(48.25, True), (48.2, False)])
def test_two_vehicles_under_one_name_are_pointed_out(other_lat, is_noted):
    rows = (f"van,2026-03-02 08:0{m},{lat},16.37\n" for m in range(9) for lat in (48.2, other_lat))
    origin = dataset_from_log(log("vehicle,time,lat,lon\n" + "".join(rows)), VisitRules()).origin
    assert any("share a name" in note for note in origin.notes) == is_noted
