"""The headings that exercise planners give the columns of a table of timed events (an MSEL)."""

from typing import Annotated

from forms.drill import Inject, Outline
from forms.fields import Line, Text
from forms.tables.kinds import Importable


class InjectRow(Inject):
    """What a row of the table can hold. Its time may have a date in another column."""

    day: Annotated[str, Line("日期", "Date")] = ""
    minute: Annotated[int | None, Line("時間", "Time")] = None


INJECT_TABLE = Importable(
    "scenario",
    Text("狀況發布表", "Table of injects"),
    InjectRow,
    (),
    {
        "minute": "發布時間|狀況發布時間|下達時間|狀況下達時間|演練時間|推演時間|實際時間|"
        "相對時間|經過時間|第幾分鐘|分鐘|時刻|時序|時段|起訖時間|開始時間|狀況時間|發生時間|"
        "想定時間|模擬時間|日期時間|時間點|T+|inject time|delivery time|release time|"
        "exercise time|elapsed time|elapsed|minutes|min|offset|real time|start time|"
        "scenario time|date/time",
        "day": "演練日期|演練日|日次|exercise day",
        "title": "狀況名稱|狀況標題|標題|狀況主旨|主旨|狀況摘要|事件名稱|事件|演練項目|演練科目|"
        "演練課目|科目|課目|議題|推演議題|項目|inject title|event title|event|subject|summary|"
        "inject|name",
        "text": "狀況內容|狀況描述|狀況說明|狀況概述|狀況想定|想定狀況|演練狀況|模擬狀況|"
        "發布狀況|狀況發布|發布內容|災害狀況|災情狀況|模擬災情|災情內容|情境|情境想定|想定情境|"
        "情境描述|情境說明|情境內容|事件內容|事件描述|演練內容|想定|描述|說明|地點|發生地點|"
        "description|event description|inject description|message|detail|details|narrative|"
        "situation|location",
        "to": "發布對象|受文單位|受文者|接收單位|受令單位|處置單位|應變單位|權責單位|負責單位|"
        "主辦單位|執行單位|參演單位|演練單位|受測單位|組別|編組|功能編組|功能分組|應變編組|"
        "負責組別|單位|recipient|recipients|recipient player|player|group|responsible|assigned to",
        "expects": "預期處置作為|預期作為|預期行動|預期回應|預期反應|預期應變作為|處置作為|"
        "應變作為|應變處置|處置措施|應處置事項|預期的指令|expected action|expected actions|"
        "expected player action|expected player response|expected outcome|command expected",
        "within": "處置時限|回應時限|回報時限|完成時限|限時|作答時間|time limit|time allowed|"
        "response time",
        "held": "保留|備用|備用狀況|hold|contingency",
        "notes": "備註|備考|參考答案|處置要點|評核重點|評核要點|考核重點|演練重點|remarks|note|"
        "comments|controller notes",
    },
    repeatable=("text", "notes"),
)
# A downloaded scenario has this second sheet, of one row.
OUTLINE_TABLE = Importable("outline", Text("腳本設定", "Scenario settings"), Outline, (), {})
