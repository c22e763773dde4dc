"""A user's hands on the planning board. The board's benchmark uses them too."""

from playwright.sync_api import expect


def middle(element):
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


class Board:
    """Each action that reaches the server returns once the board shows its answer."""

    def __init__(self, user):
        self.page = user.page
        self.find = self.page.locator(".board").locator
        expect(self.find(".row").first).to_be_visible()

    def stop(self, row, position):
        return self.find(".row").nth(row).locator("[data-stop]").nth(position)

    def pin(self, stop_id):
        return self.find(f'.pin[data-stop="{stop_id}"]')

    @property
    def routes(self):
        """The stop ids in each row that has any."""
        rows = self.find(".row").evaluate_all(
            "rows => rows.map(r => [...r.querySelectorAll('[data-stop]')].map(s => s.dataset.stop))"
        )
        return [row for row in rows if row]

    def carry(self, stop, onto):
        """Drag a stop to just right of the middle of an element, and hold it there."""
        self.page.mouse.move(*middle(stop))
        self.page.mouse.down()
        x, y = middle(onto)
        self.page.mouse.move(x + 2, y, steps=3)

    def drop(self):
        self.page.mouse.up()
        self.wait()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.wait()

    def wait(self):
        self.page.wait_for_function(
            "board => board.ariaBusy == 'false'", arg=self.page.locator(".board").element_handle()
        )
