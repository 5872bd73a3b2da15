"""The page on which planning gives the laptop its standing data."""

from datetime import datetime, timedelta
from typing import NamedTuple

from dash.development.base_component import Component

from forms.fields import Text
from forms.fields.text import several
from forms.fields.times import roc
from forms.standing import Attempt, Dataset, Prepared
from layouts.kit import html
from layouts.kit.blocks import badge, card, dotted, notice
from layouts.kit.components import Child, attributes
from layouts.kit.viewer import Viewer
from layouts.pages import frame

TITLE = Text("平時整備", "Prepare this laptop")
OLD = timedelta(days=183)  # 參四 has the city's lists renewed every half year.


class Holding(NamedTuple):
    dataset: Dataset
    prepared: Prepared | None
    attempt: Attempt | None
    fixed: bool = False  # whether the command line gave it


_TABLE = Text("CSV、XLSX、ODS 或 GeoJSON。", " It can be CSV, XLSX, ODS or GeoJSON.")
# For each dataset: what is lost without it, and where to get it.
_ADVICE = {
    Dataset.BASEMAP: (
        Text(
            "沒有它，地圖上沒有街道，也查不到地標。",
            "Without it the map has no streets, and landmarks cannot be looked up.",
        ),
        Text(
            "MBTiles 或 PMTiles。可用 pmtiles extract 從 Protomaps 的 OpenStreetMap 底圖裁出臺北，"
            "或向國土測繪中心取得臺灣通用電子地圖的離線檔。",
            "It is an MBTiles or PMTiles file. Cut Taipei out of Protomaps' OpenStreetMap "
            "basemap with pmtiles extract, or get NLSC's offline map.",
        ),
    ),
    Dataset.ADDRESSES: (
        Text(
            "沒有它，無法用地址定位，地圖上也沒有門牌號碼。",
            "Without it an address cannot be placed, and the map has no house numbers.",
        ),
        Text(
            "民政局每月發布的臺北市門牌位置資料：data.gov.tw 資料集 155472。CSV 或 ZIP。",
            "The Department of Civil Affairs publishes it monthly, as dataset 155472 on "
            "data.gov.tw. It can be CSV or ZIP.",
        ),
    ),
    Dataset.HOSPITALS: (
        Text("沒有它，不會列出最近的醫院。", "Without it the nearest hospitals are not listed."),
        Text(
            "衛生福利部的急救責任醫院名單，或向衛生局索取。",
            "Use the Ministry of Health and Welfare's list of emergency hospitals.",
        ),
    ),
    Dataset.SHELTERS: (
        Text("沒有它，不會列出最近的收容處所。", "Without it the nearest shelters are not listed."),
        Text(
            "消防署在 data.gov.tw 的避難收容處所資料，或向社會局索取。",
            "Use the National Fire Agency's list of shelters on data.gov.tw.",
        ),
    ),
    Dataset.STATIONS: (
        Text("沒有它，地圖上沒有分隊與派出所。", "Without it the map has no stations."),
        Text(
            "消防局在 data.taipei 的分隊位置資料。",
            "Use the Fire Department's list of stations on data.taipei.",
        ),
    ),
    Dataset.RESOURCES: (
        Text("沒有它，調度時不會建議來源。", "Without it dispatch suggests no source."),
        Text(
            "各局處的救災資源與開口契約清冊。",
            "Ask each department for its resources and standing contracts.",
        ),
    ),
}
_COUNTED = {
    Dataset.BASEMAP: Text("個地標", "landmarks"),
    Dataset.ADDRESSES: Text("個門牌", "house numbers"),
}


def standing_page(viewer: Viewer, holdings: list[Holding], now: datetime) -> Component:
    say = viewer.say
    busy = any(each.attempt and not each.attempt.problem for each in holdings)
    purpose = say(
        "趁平時放入這些檔案。它們存在這台筆電上，每個事件都會用到，不需要網路。",
        "Give the laptop these files before they are needed. Every incident uses them, offline.",
    )
    back = html.A(say("‹ 回到事件", "‹ Back to incidents"), href="/incidents")
    return html.Main(
        [
            html.Header([html.H1(viewer.of(TITLE)), frame.language_switch(viewer)]),
            html.P([back, "　", purpose]),
            html.P(
                html.A(
                    say("讓平板能加密連線、離線開啟 ›", "Let tablets use https and open offline ›"),
                    href="/trust",
                )
            ),
            html.Div(
                [_card(viewer, each, now) for each in holdings],
                className="standing",
                **attributes(data_busy="" if busy else None),
            ),
        ],
        className="door",
    )


def _held(viewer: Viewer, dataset: Dataset, prepared: Prepared, now: datetime) -> list[Child]:
    dated = prepared.dated or prepared.at
    days, unit = max((now - dated).days, 0), viewer.of(_COUNTED.get(dataset, Text("筆", "rows")))
    age = (
        viewer.say(f"{days:,} 天前", f"{several(days, 'day')} old")
        if days
        else viewer.say("今天", "today")
    )
    facts = dotted(
        prepared.file,
        f"{prepared.count:,} {unit}" if prepared.count else "",
        viewer.say(
            f"檔案日期 {roc(dated).split()[0]}（{age}）", f"dated {roc(dated).split()[0]} ({age})"
        ),
    )
    return [html.P(facts), *(notice(viewer.of(each)) for each in prepared.notes)]


def _card(viewer: Viewer, holding: Holding, now: datetime) -> Component:
    (dataset, prepared, attempt, fixed), say = holding, viewer.say
    loss, source = _ADVICE[dataset]
    old = bool(prepared and now - (prepared.dated or prepared.at) > OLD)
    state = badge(say("△ 缺少", "△ Missing"), "warn")
    content: list[Child] = [html.P(viewer.of(loss))]
    if prepared:
        state = (
            badge(say("△ 超過半年", "△ Over half a year old"), "warn")
            if old
            else badge(say("✓ 已備妥", "✓ Ready"), "good")
        )
        content = _held(viewer, dataset, prepared, now)
    if old or not prepared:
        content.append(notice(viewer.of(source) + viewer.of(_TABLE) * (dataset not in _COUNTED)))
    reading = bool(attempt and not attempt.problem)
    if attempt and attempt.problem:
        content.append(
            html.P(
                f"{attempt.file}{say('：', ': ')}{viewer.of(attempt.problem)}",
                className="problem",
                role="alert",
            )
        )
    elif attempt:
        state = badge(
            say(f"讀取中 {attempt.progress:.0%}", f"Reading, {attempt.progress:.0%}"), "busy"
        )
        content = [html.P(attempt.file), html.Progress(value=f"{attempt.progress:.2f}")]
    choose = html.Button(
        say("更換檔案…", "Replace…") if prepared else say("選擇檔案…", "Choose a file…"),
        type="button",
        className=None if prepared else "primary",
        **attributes(data_upload=dataset.value),
    )
    return card(
        [viewer.of(dataset.label), " ", state],
        *content,
        notice(say("這是啟動時以 --basemap 指定的。", "It was given with --basemap."))
        if fixed
        else None,
        actions=[None if reading or fixed else choose],
        spot=dataset.value,
    )


def preparation_link(viewer: Viewer, missing: list[Dataset]) -> Component:
    """Returns the first screen's line that leads to this page, and names what is still missing."""
    names = viewer.say("、", ", ").join(viewer.of(each.label).lower() for each in missing)
    lacking = viewer.say(f"還缺：{names}", f"Still missing: {names}") if missing else ""
    link = html.A(viewer.of(TITLE) + " ›", href="/prepare")
    return html.P([link, html.Span(lacking, className="muted")], className="preparation")
