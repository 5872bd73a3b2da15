import re
from datetime import timedelta

from dashboard.demo import current_demo
from dashboard.installation import Options, open_post
from layouts.kit.screen import Screen
from layouts.kit.viewer import RenderContext, Viewer
from layouts.pages.desk import desk
from state.features.cycle import cycle_of
from state.registers import PROFILE, TIMES
from state.roles import Role
from tests.kit.tent import Clock, taipei


def test_the_demo_is_a_twenty_hour_old_drill_that_fills_every_panel(tmp_path):
    clock = Clock(taipei(20, 14))
    post = open_post(Options(tmp_path, demo=True), clock)
    incident = post.incident(current_demo(post))
    assert incident.the(PROFILE).drill
    assert (clock() - cycle_of(incident).onset) // timedelta(hours=1) == 20
    viewer = Viewer(Role.PLANNING, None, "zh")
    regions = Screen(desk(viewer)).refresh(RenderContext(incident, viewer, clock()))
    empty = [name for name, region in regions.items() if "'empty'" in str(region)]
    # No file has been imported, and the scenario has not been started.
    assert [name for name in empty if not re.search("import|return|drill", name)] == []
    actors = [event.actor for each in post.incidents() for event in post.log.read(each.id, 0)]
    names = {each.name for each in actors if each.device != "link"} - {""}
    assert all(re.fullmatch(".○.", name) for name in names)
    assert open_post(Options(tmp_path), clock).incidents() == []


def test_a_quick_restart_keeps_the_demo_and_a_later_one_starts_afresh(tmp_path):
    clock = Clock(taipei(20, 14))
    post = open_post(Options(tmp_path, demo=True), clock)
    first = current_demo(post)
    clock.advance(hours=1)
    assert current_demo(post) == first
    clock.advance(days=1)
    assert current_demo(post) != first
    assert post.incident(first).the(TIMES).withdrawn_at
