"""The radio plan: one channel for command and one for each group (肆四(四), 伍四(五))."""

from typing import Annotated

from forms.fields import Line, Record, Rows, Text
from forms.organisation import Group

_LONGEST = 40


def _of(group: Group) -> Line:
    return Line(*group.label, limit=_LONGEST)


class OtherChannel(Record):
    use: Annotated[str, Line("用途", "Used for", required=True, limit=_LONGEST)]
    channel: Annotated[str, Line("頻道", "Channel", required=True, limit=_LONGEST)]


class RadioPlan(Record):
    """Each group's field is named after its value in `Group`."""

    command: Annotated[
        str,
        Line(
            "指揮頻道",
            "Command",
            limit=_LONGEST,
            hint=Text("留空的組也用這個頻道", "A group that is left blank uses this one too"),
        ),
    ] = ""
    planning: Annotated[str, _of(Group.PLANNING)] = ""
    emergency_services: Annotated[str, _of(Group.EMERGENCY_SERVICES)] = ""
    engineering: Annotated[str, _of(Group.ENGINEERING)] = ""
    humanitarian: Annotated[str, _of(Group.HUMANITARIAN)] = ""
    logistics: Annotated[str, _of(Group.LOGISTICS)] = ""
    others: Annotated[
        tuple[OtherChannel, ...],
        Rows(
            "其他頻道",
            "Other channels",
            of=OtherChannel,
            limit=12,
            hint=Text("例如緊急呼叫、空中支援、LINE 群組", "Such as distress, air or a LINE group"),
        ),
    ] = ()

    def channel_of(self, group: Group | None) -> str:
        """Returns a group's channel, or the command channel if it has none of its own."""
        return (getattr(self, group.value) if group else "") or self.command

    def channels(self) -> list[tuple[Text, str]]:
        """Returns what each agreed channel is for, and the channel."""
        named = [(self.label(name), getattr(self, name)) for name in ("command", *Group)]
        others = [(Text(each.use, each.use), each.channel) for each in self.others]
        return [(use, channel) for use, channel in (*named, *others) if channel]
