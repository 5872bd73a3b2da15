"""The demo: a fictional drill, entered through the real commands on a wound-back clock."""

import secrets
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from itertools import product
from typing import TYPE_CHECKING

from dashboard.demo.cast import CONTROLLER, PLANNING, Step
from dashboard.demo.city import (
    CENTRE,
    acknowledgements,
    across_the_city,
    bulletins_due,
    has_news,
    openings,
    rain_alerts,
)
from dashboard.demo.damage import damage_cases, handed_lists
from dashboard.demo.drill import loaded_scenario
from dashboard.demo.gauges import monitoring
from dashboard.demo.people import accounting_for_people
from dashboard.demo.quick import quick_reports
from dashboard.demo.scenario import AGE, NAME, story
from dashboard.demo.scene import on_the_ground
from dashboard.demo.site_plan import site_plan
from dashboard.demo.staff import staff_work
from dashboard.outward.courier import Neighbourhood
from forms.released import submodules_of
from state.city.alerts import take_alert
from state.city.bulletins.due import tell_held
from state.command import Request
from state.features.cycle import cycle_of
from state.post import Post
from state.refusal import Conflict
from state.registers import PROFILE, TIMES
from state.storage.bell import Bell

# A restart within this long keeps what was entered. A later one gets a fresh 20-hour-old drill.
KEPT_FOR = timedelta(hours=3)
_SENT_ON = ("report.", "handover.accept", "request.", "team.", "instruction.")


def current_demo(post: Post) -> str:
    now = post.clock()
    scripted = {
        profile.first.record.name: incident
        for incident in post.incidents()
        if (profile := incident.entry(PROFILE))
        and profile.first.stamp.actor.device == PLANNING.device
        and not incident.the(TIMES).withdrawn_at
    }
    if NAME in scripted and now - cycle_of(scripted[NAME]).onset < AGE + KEPT_FOR:
        return scripted[NAME].id
    for incident in scripted.values():
        withdrawal = Request(secrets.token_hex(8), "times.set", {"withdrawn_at": "now"})
        post.submit(incident.id, PLANNING, withdrawal)
    return _play(post, (now - AGE).replace(second=0, microsecond=0))


def run_scenario(post: Post, incident_id: str, speed: int) -> None:
    with suppress(Conflict):  # raised if the scenario has already been played to its end
        post.submit(
            incident_id, CONTROLLER, Request(secrets.token_hex(8), "drill.pace", {"speed": speed})
        )


def _play(post: Post, onset: datetime) -> str:
    now = onset
    past = Post(post.log, Bell(None), lambda: now)

    def request(step: Step) -> Request:
        return Request(step.id or secrets.token_hex(8), step.type, step.data)

    opening, *steps = sorted(story(onset), key=lambda step: step.minute)
    ids = {}
    for step in (*openings(onset), opening):
        now = onset + timedelta(minutes=step.minute)
        ids[step.station] = past.open(step.actor, request(step))
    steps += on_the_ground(post.pictures.add(ids[""], site_plan()))
    steps += [*staff_work(onset), *handed_lists(), *damage_cases(), *quick_reports()]
    steps += [*accounting_for_people(), *loaded_scenario(), *across_the_city(NAME), *monitoring()]
    neighbourhood, own = Neighbourhood(past), [past.incident(each) for each in ids.values()]
    neighbourhood.go_round(own)

    def pass_on() -> None:
        neighbourhood.go_round(own)
        for each in acknowledgements(past.incident(ids[CENTRE])):
            past.submit(ids[CENTRE], each.actor, request(each))
            neighbourhood.go_round(own)

    for step in sorted(steps, key=lambda step: step.minute):
        at = onset + timedelta(minutes=step.minute)
        for now in bulletins_due(own, at):  # noqa: B007 (`past` reads this as its clock)
            pass_on()
        now = at
        past.submit(ids[step.station], step.actor, request(step))
        if step.type.startswith(_SENT_ON) or has_news(past.incident(ids[step.station])):
            pass_on()
    for incident_id, alert in product(ids.values(), rain_alerts(now)):
        past.keep(incident_id, PLANNING, "alert.received", partial(take_alert, alert=alert))
    for incident in own:
        tell_held(past, incident, early=True)
    pass_on()
    return ids[""]


if not TYPE_CHECKING:
    __getattr__ = submodules_of(__name__)
