"""Every page of the demo fits in each engine. Set SCREENSHOTS to keep a picture of each."""

import os
import time

import pytest

from dashboard.signs import SIGNS

# tests/browser/test_look.py measures Chromium.
pytestmark = pytest.mark.parametrize("device", ["webkit", "firefox"], indirect=True, scope="module")

SIZES = [(1024, 768), (768, 1024), (390, 844)]

# This lists what a person would have to scroll sideways for, or could not reach at all.
MISFITS = """() => {
  const found = [];
  const name = (node) => `${node.tagName}.${node.className} "${node.textContent.slice(0, 30)}"`;
  const root = document.documentElement;
  if (root.scrollWidth > root.clientWidth) found.push("the page scrolls sideways");
  const inSight = (selector) => [...document.querySelectorAll(selector)]
    .filter((node) => node.checkVisibility() && !node.closest(".leaflet-pane"));
  for (const card of inSight(".card, .figure, .bar button")) {
    if (card.scrollWidth > card.clientWidth + 1) found.push(`${name(card)} overflows`);
  }
  for (const control of inSight("button, select, input, summary")) {
    const box = control.getBoundingClientRect();
    const squeezed = control.matches("[placeholder]") && box.width < 44;
    if (squeezed) found.push(`the box "${control.placeholder}" is too narrow to type in`);
    for (let outer = control.parentElement; outer; outer = outer.parentElement) {
      if (outer !== root && getComputedStyle(outer).overflowX === "visible") continue;
      const { left, right } = outer.getBoundingClientRect();
      if (box.left < left - 1 || box.right > right + 1) {
        found.push(`${name(control)} is cut off by ${outer.tagName}.${outer.className}`);
        break;
      }
    }
  }
  return found;
}"""
WALL_MISFITS = """() => {
  const root = document.documentElement;
  const cut = [...document.querySelectorAll(".wall .panel, .wall .figure")]
    .filter((node) => node.scrollWidth > node.clientWidth + 1)
    .map((node) => `${node.className} overflows`);
  const scrolls = root.scrollWidth > root.clientWidth || root.scrollHeight > root.clientHeight;
  return scrolls ? ["the wall scrolls", ...cut] : cut;
}"""
PAGES = "() => [...document.querySelectorAll('[data-page]')].map((page) => page.dataset.page)"
DRAWN = "() => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
# Each sign is one em wide in our font, and a system's font draws few of them so.
SIGN_WIDTHS = """async (signs) => {
  const faces = await document.fonts.load("100px Signs", signs);
  const pen = document.createElement("canvas").getContext("2d");
  pen.font = `100px ${getComputedStyle(document.body).fontFamily}`;
  const widths = [...signs].map((sign) => Math.round(pen.measureText(sign).width));
  return [faces.map((face) => face.status), [...new Set(widths)]];
}"""


def enter(device, served, path, lang):
    device.visit(served.port, served.link.split(str(served.port))[1])
    device.run("(lang) => { document.cookie = `post_lang=${lang}; path=/`; }", lang)
    device.visit(served.port, path)
    device.live()


def check(device, misfits, name):
    """Fails if `misfits` goes on finding any. A chart takes a moment to follow a new width."""
    device.run(DRAWN)
    deadline = time.monotonic() + 30
    while (found := device.run(misfits)) and time.monotonic() < deadline:
        time.sleep(0.1)
    if found or os.environ.get("SCREENSHOTS"):
        picture = device.photograph(name.replace("/", "-"))
        assert not found, f"{picture} shows that " + "; ".join(found)


@pytest.mark.parametrize("lang", ["zh", "en"])
def test_no_page_overflows_or_hides_a_button(device, served, lang):
    enter(device, served, f"/incidents/{served.only_incident().id}", lang)
    pages = device.run(PAGES)
    assert "forms/8" in pages
    for size in SIZES:
        width = device.resize(*size)
        for page in pages:
            device.run("(page) => post.navigation.go(page)", page)
            device.sees(f'[data-page="{page}"] > *')
            check(device, MISFITS, f"{lang}-{width}-{page or 'home'}")
    assert device.faults() == []


def test_the_wall_fits_1080p_and_draws_signs_from_our_font(device, served):
    device.resize(1920, 1080)
    enter(device, served, f"/incidents/{served.only_incident().id}/wall", "zh")
    check(device, WALL_MISFITS, "wall")
    assert device.run(SIGN_WIDTHS, "".join(SIGNS)) == [["loaded"], [100]]
