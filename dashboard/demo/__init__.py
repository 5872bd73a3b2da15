"""The demo: a fictional drill, entered through the real commands on a wound-back clock."""

import secrets
from contextlib import suppress
from datetime import datetime, timedelta

from dashboard.demo.cast import CONTROLLER, PLANNING, Step
from dashboard.demo.scenario import AGE, NAME, story
from dashboard.demo.scene import on_the_ground
from dashboard.demo.site_plan import site_plan
from dashboard.demo.staff import staff_work
from dashboard.demo.wider import beyond_the_scene
from state.command import Request
from state.features.cycle import cycle_of
from state.post import Post
from state.refusal import Conflict
from state.registers import PROFILE, TIMES
from state.storage.bell import Bell

# A restart within this long keeps what was entered. A later one gets a fresh 20-hour-old drill.
KEPT_FOR = timedelta(hours=3)


def current_demo(post: Post) -> str:
    now = post.clock()
    for incident in post.incidents():
        profile = incident.entry(PROFILE)
        scripted = profile and profile.first.record.name == NAME
        if scripted and not incident.the(TIMES).withdrawn_at:
            if now - cycle_of(incident).onset < AGE + KEPT_FOR:
                return incident.id
            withdrawal = Request(secrets.token_hex(8), "times.set", {"withdrawn_at": "now"})
            post.submit(incident.id, PLANNING, withdrawal)
    return _play(post, (now - AGE).replace(second=0, microsecond=0))


def run_scenario(post: Post, incident_id: str, speed: int) -> None:
    with suppress(Conflict):  # it has been played to its end
        post.submit(
            incident_id, CONTROLLER, Request(secrets.token_hex(8), "drill.pace", {"speed": speed})
        )


def _play(post: Post, onset: datetime) -> str:
    now = onset
    past = Post(post.log, Bell(None), lambda: now)

    def request(step: Step) -> Request:
        return Request(step.id or secrets.token_hex(8), step.type, step.data)

    opening, *steps = sorted(story(onset), key=lambda step: step.minute)
    now = onset + timedelta(minutes=opening.minute)
    incident_id = past.open(opening.actor, request(opening))
    steps += on_the_ground(post.pictures.add(incident_id, site_plan()))
    steps += [*staff_work(onset), *beyond_the_scene()]
    for step in sorted(steps, key=lambda step: step.minute):
        now = onset + timedelta(minutes=step.minute)
        past.submit(incident_id, step.actor, request(step))
    return incident_id
