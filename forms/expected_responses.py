"""The responses that an inject can expect, by the names of their buttons on the screen."""

import re
from dataclasses import dataclass
from datetime import datetime
from functools import cache

from forms.fields import Field, Lang, Line, Text
from forms.fields.kinds import Json
from forms.fields.names import name_key, narrow
from forms.quick.reports import Quick

WRITTEN_ANSWER = Text("只需回報處置", "Only a written answer")

# A response is stored as the type of the command that makes it. A colon and a table may follow.
RESPONSE_GROUPS = {
    Text("指揮與會議", "Command and meetings"): {
        "meeting.start": Text("開始會議", "Start a meeting"),
        "order.give": Text("下達指示", "Give an order"),
        "assignment.add": Text("交付任務", "Assign a task"),
        "seat.call_in": Text("指示進駐", "Call in"),
        "plan.set": Text("行動方案", "Action plan"),
        "handover.accept": Text("確認接任", "Accept a handover"),
    },
    Text("現場與安全", "Scene and safety"): {
        "zone.add": Text("劃定警戒區", "Draw a zone"),
        "site.add": Text("新增災點", "Add a site"),
        "hazard.assess": Text("危險評估", "Hazard assessment"),
        "crew.add": Text("小組進入熱區", "Send a crew in"),
        "crew.call_roll": Text("點名", "Call the roll"),
        "alarm.raise": Text("發出警報", "Raise an alarm"),
        "gauge.read": Text("記錄讀值", "Take a reading"),
    },
    Text("傷患與住戶", "Casualties and residents"): {
        "toll.set": Text("傷亡與人數統計", "Toll"),
        "casualty.add": Text("登記傷亡或失蹤", "List a person"),
        "casualty.triage": Text("檢傷", "Triage"),
        "casualty.transport": Text("後送", "Send to hospital"),
        "evacuation.add": Text("新增撤離", "Add evacuation"),
        "shelter.add": Text("新增收容所", "Add shelter"),
    },
    Text("單位與資源", "Units and resources"): {
        "unit.check_in": Text("單位報到", "Check in"),
        "need.set": Text("提出需求", "State a need"),
        "request.raise": Text("提出請求", "Request"),
        "request.commit": Text("調派", "Commit"),
    },
    Text("災情與通報", "Damage and reports"): {
        "case.report": Text("通報災情", "Report damage"),
        "rain.add": Text("登記雨量", "Enter rainfall"),
        "activation.add": Text("登記開設層級", "Record the level"),
        "report.issue": Text("發布通報", "Issue a report"),
    },
    Text("速報表", "Quick reports"): {
        "quick.issue": Text("發布速報", "Issue a quick report"),
        **{
            f"quick.issue:{each}": Text(f"發布速報 {each.code}", f"Issue quick report {each.code}")
            for each in Quick
        },
    },
}
RESPONSES = {key: name for group in RESPONSE_GROUPS.values() for key, name in group.items()}

# The screen has more than one way to do some things, and any of them is the response.
OTHER_WAYS = {
    "order.give": ("instruction.send",),
    "seat.call_in": ("seat.notify",),
    "zone.add": ("zone.rings",),
    "site.add": ("case.promote",),
    "crew.add": ("crew.enter", "flat.send_crew"),
    "toll.set": ("site.count",),
    "unit.check_in": ("arrival.confirm", "team.arrive"),
}

# The button that raises an alarm has another name than the response.
_BUTTONS = (("alarm.raise", Text("停工／撤離", "Stop or evacuate")),)
_FORBIDDING = re.compile(
    r"(不[要得可必需須用應宜予]?|無[需須]|毋須|勿|禁止|暫緩|\b(not|never|no|don't)) ?$", re.I
)

_STORED = Line("", "", limit=60)


@cache
def _by_name() -> dict[str, str]:
    names = {"": WRITTEN_ANSWER} | RESPONSES
    return {name_key(each): key for key, name in names.items() for each in name}


def response_named(name: str) -> str | None:
    """Returns the response that has a name in either language, or None if there is none."""
    return _by_name().get(name_key(name[:80]))


@cache
def _patterns() -> list[tuple[re.Pattern[str], str]]:
    """Returns a pattern for each name of a response. An English one matches only whole words."""
    patterns = []
    for key, name in (*RESPONSES.items(), *_BUTTONS):
        for each in name:
            pieces = re.findall(r"[A-Za-z0-9]+|\w", each)
            pattern = r"[ /-]*".join(pieces)
            if each[0].isascii():
                pattern = f"(?<![a-z]){pattern}"
            if each[-1].isascii():
                pattern += "(?![a-z0-9])"
            patterns.append((re.compile(pattern, re.IGNORECASE), key))
    return patterns


def response_within(words: str) -> str | None:
    """Returns the first response that a planner's own words name, unless they forbid it.

    Of two names that start at the same place, such as 發布速報 and 發布速報 A4a, the longer wins.
    """
    text = narrow(words[:1000])
    found = [
        (match.start(), -match.end(), key)
        for pattern, key in _patterns()
        for match in pattern.finditer(text)
        if not _FORBIDDING.search(text[: match.start()])
    ]
    return min(found)[2] if found else None


@dataclass(frozen=True)
class ExpectedResponse(Field):
    """A person picks it by name. A program or a TOML file may give the type of any command."""

    control = "choice"

    def read(self, typed: object, now: datetime) -> str:
        text = _STORED.read(typed, now)
        named = response_named(text)
        return text if named is None else named

    def show(self, value: str, lang: Lang) -> str:
        return RESPONSES[value].to(lang) if value in RESPONSES else value

    def editor(self, lang: Lang) -> Json:
        return super().editor(lang) | {
            "options": [[key, name.to(lang)] for key, name in RESPONSES.items()],
            "groups": [[name.to(lang), list(keys)] for name, keys in RESPONSE_GROUPS.items()],
            "blank": WRITTEN_ANSWER.to(lang),
        }

    def schema(self) -> Json:
        return _STORED.schema() | {"examples": list(RESPONSES)}
