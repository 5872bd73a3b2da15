"""Gestures on the roll and the triage screen, and a count of the taps that they take."""

from playwright.sync_api import expect

from tests.kit.browsing import press, shown

# Counts every touch of the screen. Each text box that is typed into counts as one more, because a
# finger would have to reach it.
COUNT_TAPS = """{
  window.taps = 0;
  let typingIn = null;
  addEventListener("pointerdown", () => window.taps++, true);
  addEventListener("input", ({ target }) => {
    const typed = target.matches("textarea, select, input:not([type=radio], [type=checkbox])");
    if (typed && target !== typingIn) window.taps++;
    typingIn = target;
  }, true);
}"""


def taps_since_last_asked(tab):
    return tab.evaluate("() => { const taps = window.taps; window.taps = 0; return taps; }")


def all_saved(tab):
    expect(tab.locator("#outbox-button")).to_have_class("saved")


def triage(tab, *colours):
    for colour in colours:
        tab.wait_for_timeout(260)  # The pad takes a quicker second tap for a bounce.
        tab.click(f"[data-colour={colour}]")


def queued(tab):
    return tab.locator(".queue [data-patient] b").all_inner_texts()


def send(tab, patients, ambulance, hospital):
    """Sends off the first few patients of the queue."""
    for place in range(patients):
        tab.locator(".queue [data-patient]").nth(place).click()
    tab.click(f'[data-name="{ambulance}"]')
    tab.click(f'[data-hospital="{hospital}"]')


def household(tab, title):
    return shown(tab).locator(".household").filter(has=tab.locator("h3", has_text=title))


def member(tab, name):
    return shown(tab).locator(".member", has_text=name)


def search(tab, words):
    tab.fill("[data-roll-search]", words)
    return shown(tab).locator(".member.found")


def paste_list(tab, rows, *answers):
    """Imports rows of cells through the page's Import button, choosing `answers` where offered."""
    dialog = tab.locator("#importer")
    press(shown(tab), "匯入…")
    dialog.locator("textarea").fill("\n".join("\t".join(map(str, row)) for row in rows))
    for answer in answers:
        dialog.locator("select", has_text=answer).last.select_option(label=answer)
    press(dialog, f"匯入 {len(rows) - 1} 列")
    expect(dialog).to_have_count(0)


def masked_names():
    """Yields fictional names, all different, such as 王○明."""
    for last in "明華安婷文玲欣雄美宇芳恩豪君傑偉翔德發青儀琪成強芬慧宏良蘭智":
        for first in "王陳林黃張李吳劉蔡楊許鄭謝洪郭邱曾廖賴周":
            yield f"{first}○{last}"


def expect_figures(wall, **figures):
    for name, figure in figures.items():
        expect(wall.locator(f"[data-figure={name}]").first).to_have_text(str(figure))


def expect_accounts(tab, **accounts):
    for name, count in accounts.items():
        expect(shown(tab).locator(f"[data-account={name}]")).to_have_text(str(count))
