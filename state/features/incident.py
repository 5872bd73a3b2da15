"""Opening an incident, and the facts that several forms share."""

from forms.catalogue import Spotlight
from forms.fields import Problem, Text
from forms.fields.times import roc
from forms.incident import Level, OpeningTimes, Profile, Times
from state.command import command, setting
from state.decision import Decision
from state.refusal import Conflict
from state.registers import MEETINGS, ONLY, PROFILE, SCENARIO, SPOTLIGHT, TIMES, WEATHER
from state.roles import COMMAND_STAFF

set_weather = setting("weather", WEATHER, COMMAND_STAFF)


@command(
    "incident.open",
    "incident.opened",
    Text("開設指揮所", "Open a command post"),
    COMMAND_STAFF,
    Profile,
    OpeningTimes,
)
def open_incident(decision: Decision) -> None:
    if decision.incident.seq:
        raise Conflict("這個事件已經開設", "this incident is already open", "type")
    profile = decision.save_record(PROFILE, ONLY, decision.given(Profile))
    given = decision.given(OpeningTimes)
    established = given.established_at or decision.at
    decision.save_record(TIMES, ONLY, Times(**(vars(given) | {"established_at": established})))
    level = profile.level.label
    decision.note(
        f"{profile.name}：設立{level.zh}",
        f"{profile.name}: {level.en.lower()} set up",
        at=established,
        key=True,
    )


def _change_level(decision: Decision, before: Level, after: Level) -> None:
    if Level.EOC in (before, after):
        raise Conflict(
            "層級：應變中心與現場不能互換，請另開一個事件",
            "Level: a post cannot become the EOC, nor the EOC a post. Open another incident",
            "level",
        )
    decision.note(
        f"{before.label.zh}改為{after.label.zh}",
        f"The {before.label.en.lower()} becomes a {after.label.en.lower()}",
        key=True,
    )
    times = decision.incident.the(TIMES)
    if before is Level.SCENE_STATION and not decision.incident.count(MEETINGS):
        # Form 1 and the first meeting fall due an hour from now, not from the station's set-up.
        arrived_at = times.arrived_at or times.established_at
        decision.set_fields_of_any_group(
            TIMES, ONLY, arrived_at=arrived_at, established_at=decision.at
        )


@command("incident.set", "incident.changed", PROFILE.title, COMMAND_STAFF, Profile, edits=True)
def set_profile(decision: Decision) -> None:
    before, after = decision.incident.the(PROFILE), decision.save_sent_fields(PROFILE, ONLY)
    if before.level is not after.level:
        _change_level(decision, before.level, after.level)
    if not after.drill and decision.incident.count(SCENARIO):
        raise Conflict(
            "這是演練：已載入腳本，不能改成正式事件。請另開一個事件",
            "This is a drill: it has a scenario, so it cannot become real. Open another incident",
            "drill",
        )


@command("times.set", "times.changed", TIMES.title, COMMAND_STAFF, Times, edits=True)
def set_times(decision: Decision) -> None:
    before = decision.incident.the(TIMES)
    after = decision.save_sent_fields(TIMES, ONLY)
    for name in Times.declared():
        moment, label = getattr(after, name), Times.label(name)
        if moment != getattr(before, name):
            value = Text(roc(moment), roc(moment)) if moment else Text("已清除", "cleared")
            decision.note(f"{label.zh}：{value.zh}", f"{label.en}: {value.en}")


@command(
    "wall.show", "wall.shown", Text("投放到大螢幕", "Show on the wall"), COMMAND_STAFF, Spotlight
)
def show_on_wall(decision: Decision) -> None:
    shown = decision.given(Spotlight)
    if shown.form and shown.board:
        raise Problem("看板：表單與看板請擇一", "Board: give a form or a board, not both", "board")
    decision.save_record(SPOTLIGHT, ONLY, shown)
