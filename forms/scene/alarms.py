"""An alarm, which is an order to stop or evacuate or else a distress call, and its roll call."""

from datetime import datetime
from typing import Annotated, Self

from forms.fields import Choice, Labelled, Line, Link, Record, Text
from forms.fields.names import Mask, mask_phones

ALL_SITES = Text("全部災點", "All sites")


class AlarmKind(Labelled):
    EVACUATE = "evacuate", "緊急撤離", "Evacuate"
    STOP_WORK = "stop_work", "全面停工", "Stop all work"
    MAYDAY = "mayday", "MAYDAY 求救", "MAYDAY"


# A stop is called this wherever it may cover only one site.
STOP = Text("停工", "Stop work")


class Alarm(Record):
    kind: Annotated[
        AlarmKind,
        Choice(
            "命令", "Order", of=AlarmKind, required=True, offered_as=((AlarmKind.STOP_WORK, STOP),)
        ),
    ]
    message: Annotated[
        str, Line("原因或集合地點", "Cause or assembly point", limit=80, picks="alarms")
    ] = ""
    site_id: Annotated[str, Link("範圍", "Covers", to="sites", fewest=2, blank=ALL_SITES)] = ""
    lifted_at: datetime | None = None
    walls_hushed: bool = False
    # This is not checked, because a crew that was entered offline may arrive after its own MAYDAY.
    crew_id: Annotated[str, Line("求救的小組", "Crew in distress", hidden=True, limit=200)] = ""
    repeated_at: datetime | None = None  # the latest further call for the same crew
    lifted_by: str = ""
    lifted_because: str = ""

    def public(self, mask: Mask = mask_phones) -> Self:
        """Keeps the name of whoever lifted the alarm, even if a casualty shares it."""
        return super().public(mask).model_copy(update={"lifted_by": mask_phones(self.lifted_by)})

    def covers(self, site_id: str) -> bool:
        """Says whether an order applies at a site. Whoever has no site may be at any of them."""
        return self.kind is not AlarmKind.MAYDAY and (not site_id or self.site_id in ("", site_id))


class Reach(Labelled):
    """How far an alarm has reached a device, from worst to best."""

    NOT_TOLD = "not_told", "離線，未通知到", "Offline, not told"
    TOLD = "told", "未回應", "No answer"
    ANSWERED = "answered", "已回應", "Answered"


class Call(Record):
    """One device's line on an alarm's roll call.

    A device counts as told only when it says so itself, because a socket can look open long after
    it has died.
    """

    alarm_id: str
    device_id: str
    name: str
    post: Text
    is_wall: bool = False
    told_at: datetime | None = None
    answered_at: datetime | None = None

    @property
    def reach(self) -> Reach:
        return (
            Reach.ANSWERED if self.answered_at else Reach.TOLD if self.told_at else Reach.NOT_TOLD
        )


CAUSES = (
    Text("餘震", "Aftershock"),
    Text("結構位移", "Structure moving"),
    Text("瓦斯洩漏", "Gas leak"),
    Text("靜音搜索", "Silence for listening"),
)

REASONS_TO_RESUME = (
    Text("技師評估可進入", "An engineer has cleared it"),
    Text("監測值已穩定", "The readings have settled"),
    Text("靜音搜索結束", "The listening is over"),
    Text("人員已救出", "They have been brought out"),
    Text("誤報", "A false alarm"),
)
