"""What a person does with a page, in any engine. Every step waits for the page to be ready."""

import json
import time

from tests.kit.browsing import HOST

_PATIENCE = 60

_IN_SIGHT = """(selector, text) => [...document.querySelectorAll(selector)]
  .filter((node) => node.checkVisibility() && node.textContent.includes(text))"""
# Returns the middle of an element, if a click there would reach it.
_AIM = f"""(selector, text) => {{
  const [node] = ({_IN_SIGHT})(selector, text);
  if (!node || node.disabled) return null;
  const aim = () => {{
    const box = node.getBoundingClientRect();
    const point = [box.x + box.width / 2, box.y + box.height / 2];
    return node.contains(document.elementFromPoint(...point)) ? point : null;
  }};
  if (!aim()) node.scrollIntoView({{ block: "center" }});
  return aim();
}}"""
_NOTE_FAULTS = """() => {
  if (window.faults) return;
  window.faults = [];
  addEventListener("error", (event) => faults.push(event.message));
  addEventListener("unhandledrejection", (event) => faults.push(String(event.reason)));
}"""


class Device:
    def __init__(self, driver, folder):
        self.driver, self.folder = driver, folder

    def run(self, function, *arguments):
        """Calls a JavaScript function in the page, and returns its result once it has settled."""
        call = f"(async () => ({function})(...{json.dumps(arguments)}))()"
        return json.loads(self.driver.evaluate(f"{call}.then((it) => JSON.stringify(it ?? null))"))

    def until(self, function, *arguments):
        """Returns the function's first true result. It keeps trying while a page is loading."""
        deadline = time.monotonic() + _PATIENCE
        while True:
            try:
                if result := self.run(function, *arguments):
                    return result
            except Exception as error:  # Each driver has its own error for a page that has gone.
                result = error
            if time.monotonic() > deadline:
                raise AssertionError(
                    f"{function} {arguments} gave {result!r}; see {self.photograph('failure')}"
                )
            time.sleep(0.05)

    def visit(self, port, path):
        self.driver.visit(f"http://{HOST}:{port}{path}")

    def live(self):
        """Waits for the page's first screen. From then on, `faults` lists its scripts' errors."""
        self.sees("body[data-link=live]")
        self.run(_NOTE_FAULTS)

    def faults(self):
        return self.run("() => faults")

    def resize(self, width, height):
        """Returns the width that the page got, which is more if the window cannot be so narrow."""
        self.driver.resize(width, height)
        fits = "(w, h) => innerHeight === h && w <= innerWidth && innerWidth <= Math.max(w, 500)"
        self.until(fits, width, height)
        return self.run("() => innerWidth")

    def sees(self, selector, text=""):
        self.until(f"(...wanted) => ({_IN_SIGHT})(...wanted).length", selector, text)

    def sees_no(self, selector):
        self.until(f"(selector) => !({_IN_SIGHT})(selector, '').length", selector)

    def middle_of(self, selector, text=""):
        """Returns the middle of an element, once nothing covers it and it has stopped moving."""
        point = None
        while point != (point := self.until(_AIM, selector, text)):
            time.sleep(0.05)
        return point

    def click(self, selector, text=""):
        self.driver.click(*self.middle_of(selector, text))

    def type(self, selector, text):
        self.click(selector)
        self.until("(selector) => document.activeElement.matches(selector)", selector)
        self.driver.type(text)

    def photograph(self, name):
        path = self.folder / f"{name}.png"
        path.write_bytes(self.driver.screenshot())
        return path
