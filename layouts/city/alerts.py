"""The page of public alerts, with the settings of the feed that they come from."""

from dash.development.base_component import Component

from forms.city.alerts import Feed, Notice, Severity, Status
from forms.fields import Text
from forms.fields.times import day_and_clock, roc
from layouts.kit import html
from layouts.kit.actions import button, opens
from layouts.kit.blocks import badge, card, cards, dotted, heading, notice, or_empty
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.viewer import RenderContext, Viewer
from layouts.supply.page import take_xml
from state.city.alerts import Life, Shown, alerts, place_of, set_feed
from state.registers import FEED

TITLE = Text("示警", "Alerts")
OTHERS_SHOWN = 30
_AREAS_NAMED = 6
_CATCHING_UP = Text(
    "正由新到舊讀取，約每 3 秒一則。較早發布的示警可能還沒列出。",
    "Entries are being read newest first, about one in 3 s. Older alerts may not be listed yet.",
)


def page(viewer: Viewer) -> list[Child]:
    say = viewer.say
    content = cards(
        card(
            say("涵蓋此地、生效中", "In force here"),
            live("", _place),
            live("div.requests", _listed, True),
            style="wide",
        ),
        live("div.slot.wide", _feed),
        card(say("其他示警", "Other alerts"), live("div.requests", _listed, False), style="wide"),
    )
    return [
        heading(viewer.of(TITLE), take_xml(viewer, say("匯入 CAP…", "Import CAP…"), "alerts")),
        content,
    ]


def _place(context: RenderContext) -> list[Part]:
    unknown = not (all(place_of(context.incident)) or context.viewer.at_the_eoc)
    return [part("place", _draw_place)] if unknown else []


def _draw_place(viewer: Viewer) -> Component:
    return notice(
        viewer.say(
            "行政區或座標未填，因此列出臺北市各處的示警。可在表單 1 補上。",
            "The district or the position is not given, so alerts for anywhere in Taipei are "
            "listed. Add it on form 1.",
        )
    )


def _listed(context: RenderContext, current: bool) -> list[Part]:
    shown = [
        each
        for each in alerts(context.incident, context.now)
        if (each.life is Life.IN_FORCE and each.counts) == current
    ]
    parts = (
        part(each.id, _draw_alert, each) for each in shown[: None if current else OTHERS_SHOWN]
    )
    return or_empty(parts, "沒有示警", "No alerts")


def _in_language(viewer: Viewer, notices: tuple[Notice, ...]) -> list[Notice]:
    return [each for each in notices if each.is_in(viewer.lang)] or list(notices)


def _draw_alert(viewer: Viewer, shown: Shown) -> Component:
    alert, notices = shown.alert, _in_language(viewer, shown.notices)
    holds, first = shown.life is Life.IN_FORCE and shown.counts, next(iter(notices), Notice())
    severe = first.severity in (Severity.EXTREME, Severity.SEVERE)
    title: list[Child] = [
        None if alert.status is Status.ACTUAL else badge(viewer.of(alert.status.label), "drill"),
        first.title or viewer.of(alert.called()),
        badge(viewer.of(first.severity.label), "alert" if severe else "warn") if holds else None,
        None if shown.life is Life.IN_FORCE else badge(viewer.of(shown.life.label)),
    ]
    until = viewer.say("至 ", "until ") + roc(alert.ends(first)) if notices else ""
    about = html.P(
        dotted(first.agency or alert.sender_id, roc(alert.sent_at), until), className="muted"
    )
    words = [each for one in notices for each in _wording(viewer, one)]
    body = words if holds else [html.Details([html.Summary(viewer.say("內容", "Details")), *words])]
    return html.Article(
        [html.H3(title), about, *body], className="request", **attributes(data_spot=shown.id)
    )


def _wording(viewer: Viewer, one: Notice) -> list[Child]:
    names = [each.name for each in one.areas]
    more = viewer.say(f"…共 {len(names)} 處", f"… {len(names)} in all") * (
        len(names) > _AREAS_NAMED
    )
    return [
        html.P(one.description, className="wording"),
        html.P(html.B(one.instruction), className="wording") if one.instruction else None,
        html.P(viewer.say("、", ", ").join(names[:_AREAS_NAMED]) + more, className="muted"),
    ]


def _feed(context: RenderContext) -> list[Part]:
    return [part("feed", _draw_feed, context.incident.the(FEED))]


def _draw_feed(viewer: Viewer, feed: Feed) -> Component:
    say = viewer.say
    state = notice(say("未設定，不會連上網路。", "None is set, so nothing is fetched."))
    if feed.trouble and feed.failing_since:
        since = day_and_clock(feed.failing_since)
        state = notice(
            say(f"{since} 起失敗：{feed.trouble[0]}", f"Failing since {since}: {feed.trouble[1]}"),
            "warn",
        )
    elif feed.on:
        state = notice(say("每分鐘讀取一次。", "It is read every minute."))
    action = opens(set_feed, values={"url": feed.url})
    change = button(say("設定", "Set"), action) if viewer.may(set_feed) else None
    return card(
        viewer.of(FEED.title),
        html.P(feed.url) if feed.url else None,
        state,
        notice(viewer.of(_CATCHING_UP), "warn") if feed.catching_up else None,
        actions=[change],
        spot="feed",
    )


PAGES = {"alerts": Page("triangle-alert", TITLE, TITLE, page)}
