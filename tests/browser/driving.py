"""A real server, and a user at it in Chromium. The dashboard's benchmark drives it too."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

from playwright.sync_api import expect, sync_playwright

from itt_core.storage.project_file import project_bytes

LOOPBACK = "127.0.0.1"
PATIENCE_MS = 90_000
_OUTSIDE = re.compile(rf"^(http|ws)s?://(?!{re.escape(LOOPBACK)}[:/])")
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {LOOPBACK}",
]
# Streamlit says whether a script is running, but not whether the one we asked for has begun. A
# busy browser may never show a short run at all, so a second of silence after a reply counts too.
_WATCH_RUNS = """
new MutationObserver((changes) => {
  if (changes.some((each) => each.oldValue == "running")) window.ranAt = performance.now();
}).observe(document,
  {subtree: true, attributeFilter: ["data-test-script-state"], attributeOldValue: true});
window.WebSocket = class extends WebSocket {
  constructor(...all) {
    super(...all);
    this.addEventListener("message", () => { window.heardAt = performance.now() });
  }
};
"""
_SETTLED = """(asked) =>
  (window.ranAt > asked || window.heardAt > asked && performance.now() - window.heardAt > 1000)
  && document.querySelector('[data-test-script-state="notRunning"]')
  && !document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]')"""


def chromium_path():
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)


@contextmanager
def chromium():
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=_QUIET)
        yield browser
        browser.close()


class Server:
    """`itt app` on a free port, keeping its data in `folder`."""

    def __init__(self, folder, command=(sys.executable, "-m", "itt_core"), **environment):
        with socket.create_server((LOOPBACK, 0)) as free:
            self.port = free.getsockname()[1]
        self.folder, self.command = folder, command
        self.environment = os.environ | {"ITT_DATA_DIR": str(folder / "data"), **environment}
        self.url = f"http://{LOOPBACK}:{self.port}"

    def __enter__(self):
        with (self.folder / "server.log").open("a") as log:
            self.process = subprocess.Popen(
                [*self.command, "app", "--no-browser", "--port", str(self.port)],
                cwd=self.folder,
                env=self.environment,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        while self.process.poll() is None:
            with suppress(OSError), socket.create_connection((LOOPBACK, self.port)):
                return self
            time.sleep(0.02)
        raise RuntimeError(self.output)

    def __exit__(self, *_):
        os.killpg(self.process.pid, signal.SIGKILL)  # with the workers that it started
        self.process.wait()

    def restart(self):
        self.__exit__()
        self.__enter__()

    @property
    def output(self):
        return (self.folder / "server.log").read_text()


class Tab:
    """A browser of its own. Requests that would leave the machine are blocked, and listed."""

    def __init__(self, browser, size=(1366, 768), **options):
        viewport = dict(zip(("width", "height"), size, strict=True))
        self.context = browser.new_context(viewport=viewport, **options)
        self.context.set_default_timeout(PATIENCE_MS)
        self.context.add_init_script(_WATCH_RUNS)
        self.blocked, self.dialogs = [], []
        self.context.route(_OUTSIDE, self._block)
        self.page = self.context.new_page()
        self.page.on("dialog", lambda box: (self.dialogs.append(box.message), box.dismiss()))

    def _block(self, route):
        self.blocked.append(route.request.url)
        route.abort()


class User(Tab):
    """Each action returns once the page has been drawn again."""

    def open(self, server):
        self.page.goto(server.url)
        self.page.wait_for_function(_SETTLED, arg=0)
        return self

    @contextmanager
    def redrawing(self):
        asked = self.page.evaluate("performance.now()")
        yield
        self.page.wait_for_function(_SETTLED, arg=asked)

    def go(self, title):
        with self.redrawing():
            self.page.get_by_test_id("stTopNavLink").filter(has_text=title).last.click()
        expect(self.page.locator("h1")).to_have_text(title)

    def tab(self, name):
        with self.redrawing():
            self.page.get_by_role("tab", name=name).click()

    def click(self, name, role="button"):
        with self.redrawing():
            self.page.get_by_role(role, name=name).click()

    def unfold(self, title):
        self.page.locator("summary", has_text=title).first.click()

    def upload(self, label, *paths):
        box = self.page.get_by_test_id("stFileUploader").filter(has_text=label)
        with self.redrawing():
            box.locator("input[type=file]").set_input_files(paths)
        # The box is emptied once the files have been read.
        expect(box.get_by_test_id("stFileChip")).to_have_count(0)
        self.page.wait_for_function(_SETTLED, arg=0)

    def open_project(self, project, folder):
        (path := folder / "saved.itt").write_bytes(project_bytes(project))
        self.go("Report")
        self.upload("Open a saved project", path)

    def nudge(self, label, key="ArrowRight"):
        with self.redrawing():
            self.page.get_by_role("slider", name=label).first.press(key)

    def choose(self, label, option):
        field = self.page.get_by_role("combobox", name=label)
        field.click()
        field.fill(option)
        self.page.get_by_role("option", name=option).first.click()
        self.page.keyboard.press("Escape")

    def solve(self, button="Solve"):
        self.click(button)
        expect(self.page.get_by_role("button", name="Cancel")).to_have_count(0)
        self.page.wait_for_function(_SETTLED, arg=0)

    def download(self, name, folder, click=lambda button: button.click()):
        with self.page.expect_download() as started:
            click(self.page.get_by_role("button", name=name))
        started.value.save_as(path := folder / started.value.suggested_filename)
        expect(self.page.locator('[class*="st-key-outgoing-"]')).to_have_count(0)
        self.page.wait_for_function(_SETTLED, arg=0)
        return path

    def map(self, number=0):
        return self.page.locator("iframe").nth(number).content_frame

    @property
    def answer(self):
        return self.page.locator(".answer").first

    @property
    def main(self):
        return self.page.get_by_test_id("stMainBlockContainer")

    @property
    def text(self):
        """The page's words, without the invisible joiners that keep users' text plain."""
        return self.main.inner_text().replace("\u2060", "")
