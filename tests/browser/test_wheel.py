import subprocess
import sys
import zipfile

from playwright.sync_api import expect

from itt_core.model.bundle import ROOT
from tests.browser.driving import Server, User


def test_the_wheel_runs_its_demo_outside_the_checkout(browser, tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    site = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
        assert not [name for name in wheel.namelist() if "__pycache__" in name]
    assert [each.name for each in site.iterdir() if each.suffix != ".dist-info"] == ["itt_core"]

    # The path puts the unpacked wheel before the checkout; a mark in its demo shows that it ran.
    demo = site / "itt_core" / "_bundled" / "data" / "demo" / "project.json"
    demo.write_bytes(demo.read_bytes().replace(b"Demo: ", b"Wheel: "))
    with Server(tmp_path, PYTHONPATH=str(site)) as server:
        user = User(browser).open(server)
        expect(user.main).to_contain_text("Wheel: Braunschweig")
        expect(user.map().locator(".pin")).to_have_count(61)
        user.context.close()
