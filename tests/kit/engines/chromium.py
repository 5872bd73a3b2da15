"""Chromium behind the same interface as the other engines. Playwright drives it."""

from contextlib import contextmanager

from tests.kit.browsing import chromium
from tests.kit.engines.process import PATIENCE


class Chromium:
    def __init__(self, tab):
        self._tab = tab

    def visit(self, url):
        self._tab.goto(url, timeout=PATIENCE * 1000)

    def evaluate(self, expression):
        return self._tab.evaluate(expression)

    def resize(self, width, height):
        self._tab.set_viewport_size({"width": width, "height": height})

    def click(self, x, y):
        self._tab.mouse.click(x, y)

    def type(self, text):
        self._tab.keyboard.type(text)

    def screenshot(self):
        return self._tab.screenshot()


@contextmanager
def launch(_program, _folder):
    with chromium() as browser:
        yield Chromium(browser.new_page())
