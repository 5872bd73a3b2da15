"""The nine forms by number, and the signature line that they share."""

from typing import Annotated

from forms.fields import Choice, Count, Flag, Labelled, Line, Record, Text
from forms.organisation import Group

TITLES = {
    1: Text("救災資訊", "Incident briefing"),
    2: Text("災害現場狀況評估", "Scene assessment"),
    3: Text("災情蒐集調查表", "Site surveys"),
    4: Text("危險評估調查表", "Hazard assessment"),
    5: Text("功能編組組織表", "Organisation chart"),
    6: Text("資源管制表", "Resource control"),
    7: Text("任務分配表", "Assignments"),
    8: Text("報到登記表", "Check-in"),
    9: Text("工作日誌", "Log"),
}

# 伍四(七)4: the preparation meeting brings these up to date for the decision meeting.
PREPARED = (1, 2, 3, 4, 5, 6)
BY_PERIOD = (5, 6, 7)


def numbered(form: int) -> Text:
    title = TITLES[form]
    return Text(f"表單 {form} {title.zh}", f"Form {form} {title.en}")


class Signature(Record):
    form: Annotated[int, Count("表單", "Form", required=True, hidden=True, least=1, most=9)]
    group: Annotated[Group | None, Choice("組別", "Group", of=Group, hidden=True)] = None
    site: Annotated[str, Line("災點", "Site", hidden=True, limit=200)] = ""
    name: Annotated[
        str,
        Line("簽名", "Signature", limit=40, hint=Text("留空即用本人姓名", "Blank means your name")),
    ] = ""
    title: Annotated[str, Line("組別/職稱", "Group or title", limit=60)] = ""


def signature_id(form: int, group: Group | None = None, site: str = "") -> str:
    """Returns the id of a signature's entry. Form 7 is also signed per group, form 3 per site."""
    return f"{form}:{group or site}" if group or site else str(form)


class Board(Labelled):
    """The pages that are not forms of the regulation."""

    MAP = "map", "現場部署圖", "Map"
    CREWS = "crews", "熱區人員管制", "Crews inside"
    CASUALTIES = "casualties", "傷亡名冊", "Casualties"
    BUILDING = "building", "建物搜索圖", "Building"
    TRANSPORT = "transport", "檢傷與後送", "Triage and transport"
    GAUGES = "gauges", "監測讀值", "Readings"


class MainPanel(Labelled):
    """The boards that can be the wall's largest panel."""

    MAP = "map", "地圖", "Map"
    BUILDING = "building", "建物", "Building"
    TRANSPORT = "transport", "後送", "Transport"
    GAUGES = "gauges", "監測", "Gauges"


class Pin(Record):
    """Planning's choice of the wall's largest panel. A blank lets the wall choose."""

    main_panel: Annotated[MainPanel | None, Choice("主畫面", "Largest panel", of=MainPanel)] = None


class Spotlight(Record):
    """The form, board or meeting that fills the wall, if any."""

    form: Annotated[int | None, Count("表單", "Form", least=1, most=9)] = None
    board: Annotated[Board | None, Choice("看板", "Board", of=Board)] = None
    meeting: Annotated[bool, Flag("會議", "The meeting in session")] = False

    @property
    def page(self) -> int | Board | None:
        return self.form or self.board
