"""The page of the link between a station and the EOC.

It shows the link's state and backlog, pairing, the EOC's keys, and the files that carry bundles
when there is no network.
"""

from collections import Counter

from dash.development.base_component import Component

from forms.city.link import UPLINK, Key, LetterKind, Peer, Taken, Trouble
from forms.fields import Text
from forms.fields.times import day_and_clock
from layouts.city.bulletins import sent_bulletins
from layouts.city.instructions import instructions
from layouts.city.stations import age
from layouts.city.support import support_card
from layouts.kit import html
from layouts.kit.actions import add_button, button, opens, sends
from layouts.kit.blocks import (
    badge,
    card,
    cards,
    dotted,
    fact,
    facts,
    heading,
    line_with,
    notice,
    or_empty,
)
from layouts.kit.components import Child, Input, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.viewer import RenderContext, Viewer
from layouts.staff.papers import download
from state.city import letters
from state.city.keys import dismiss_letter, end_link, issue_key, revoke_key
from state.city.letters import uplink
from state.entry import Entry
from state.registers import INBOX, KEYS, PEERS

TITLE = Text("應變中心連線", "Link to the EOC")
AT_THE_EOC = Text("連線與金鑰", "Links and keys")


def _take_file(viewer: Viewer) -> Child:
    label = viewer.say("匯入傳遞檔…", "Import a link file…")
    return (
        button(label, {"file": "link/bundle", "accept": ".json"})
        if viewer.may(dismiss_letter)
        else None
    )


def page(viewer: Viewer) -> list[Child]:
    say = viewer.say
    if viewer.at_the_eoc:
        local = notice(
            say(
                "每處一把金鑰，由最先使用的一方綁定。開在這套系統上的指揮所不需要金鑰。",
                "One key for each station: the first to use it keeps it. "
                "A post that is opened on this installation needs none.",
            )
        )
        keys = card(
            say("金鑰", "Keys"),
            local,
            live("ul.records", _keys),
            actions=[add_button(viewer, issue_key)],
            style="wide",
        )
        return [
            heading(viewer.of(AT_THE_EOC), _take_file(viewer)),
            cards(live("div.slot.wide", _unapplied), keys),
        ]
    told = card(say("應變中心的指示", "The EOC's instructions"), instructions(), style="wide")
    content = cards(
        live("div.slot.wide", _unapplied),
        told,
        support_card(),
        live("div.slot.wide", _state),
        live("div.slot.wide", _pairing),
        sent_bulletins(),
    )
    return [heading(viewer.of(TITLE)), content]


def _pairing(context: RenderContext) -> list[Part]:
    peer = uplink(context.incident)
    settled = bool(
        peer and (peer.live or peer.heard_at) and peer.trouble in (None, Trouble.UNREACHABLE)
    )
    return [part("pairing", _draw_pairing, settled)] if context.viewer.may(end_link) else []


def _draw_pairing(viewer: Viewer, settled: bool) -> Component:
    say = viewer.say
    plain = {"autoComplete": "off", "autoCapitalize": "off", "spellCheck": False}
    fields = [
        html.Label(
            [
                say("應變中心網址", "The EOC's address"),
                Input(name="url", inputMode="url", maxLength=500, **plain),
            ]
        ),
        html.Label([say("金鑰", "Key"), Input(name="key", required=True, maxLength=60, **plain)]),
        notice(
            say(
                "金鑰向應變中心索取。只用傳遞檔時，網址留空。",
                "The EOC issues the key. To use files alone, leave the address blank.",
            )
        ),
        html.Div(
            html.Button(say("配對", "Pair"), type="submit", className="primary"),
            className="actions",
        ),
    ]
    form = html.Form(fields, className="stack pairing", **attributes(data_pairs=""))
    if settled:
        again = html.Summary(say("改用別的網址或金鑰", "Use another address or key"))
        return html.Details([again, form], className="card")
    return card(say("配對", "Pairing"), form)


def _waiting(context: RenderContext, peer_id: str) -> dict[str, int]:
    return dict(Counter(each.kind for each in letters.waiting(context.incident, peer_id)))


def _backlog(viewer: Viewer, waiting: dict[str, int]) -> list[Child]:
    if not waiting:
        return [badge(viewer.say("✓ 無待傳資料", "✓ Nothing waiting"), "good")]
    total = sum(waiting.values())
    kinds = (f"{viewer.of(LetterKind(kind).label)} {count}" for kind, count in waiting.items())
    count = badge(viewer.say(f"◔ {total} 則待送", f"◔ {total} waiting"), "warn")
    return [count, html.Span(" " + dotted(*kinds), className="muted")]


def _state(context: RenderContext) -> list[Part]:
    return [part("state", _draw_state, uplink(context.incident), _waiting(context, UPLINK))]


def _draw_state(viewer: Viewer, peer: Peer | None, waiting: dict[str, int]) -> Component:
    say, title = viewer.say, viewer.say("連線狀態", "The link")
    if peer is None:
        words = say(
            "尚未配對。配對後，通報、交接紀錄、統計與資源請求會自動上傳；傷亡名冊不會離開這裡。",
            "Not paired. Once it is, reports, handover logs, figures and requests go up by "
            "themselves. The casualty register never leaves this post.",
        )
        return card(title, notice(words), html.Div(_backlog(viewer, waiting)) if waiting else None)
    where = (
        say("同一套系統", "This installation")
        if peer.local
        else peer.url or say("只用傳遞檔", "Files alone")
    )
    files: list[Child] = []
    if viewer.may(end_link) and not peer.local:
        files = [
            download(say("匯出傳遞檔", "Export a link file"), "link/bundle"),
            _take_file(viewer),
        ]
    return card(
        title,
        facts(
            fact(say("應變中心", "EOC"), dotted(peer.name, where), "wide"),
            fact(say("連線", "Link"), age(viewer, peer.live, peer.heard_at)),
            fact(say("待送", "Backlog"), _backlog(viewer, waiting), "wide"),
        ),
        notice(viewer.of(peer.trouble.label), "warn") if peer.trouble else None,
        html.Div(files, className="actions"),
        actions=[
            button(viewer.of(end_link.title), opens(end_link) | {"verb": viewer.of(end_link.title)})
        ]
        if viewer.may(end_link)
        else [],
    )


def _keys(context: RenderContext) -> list[Part]:
    peers = {each.key_id: each for each in context.incident.records(PEERS)}
    parts = (
        part(each.id, _draw_key, each, peer, _waiting(context, peer.station_id) if peer else {})
        for each in context.incident.entries(KEYS, struck=True)
        for peer in [peers.get(each.id)]
        if peer or not each.struck
    )
    return or_empty(parts, "還沒有核發金鑰", "No key has been issued", "li")


def _draw_key(
    viewer: Viewer, entry: Entry[Key], peer: Peer | None, waiting: dict[str, int]
) -> Component:
    key, say, buttons = entry.record, viewer.say, []
    state = (
        age(viewer, peer.live, peer.heard_at)[:1]
        if peer
        else [badge(say("尚未使用", "Not used yet"))]
    )
    if peer and not entry.struck and viewer.may(dismiss_letter):
        buttons.append(
            download(
                say("匯出傳遞檔", "Export a link file"), "link/bundle", station=peer.station_id
            )
        )
    if not entry.struck and viewer.may(revoke_key):
        label = viewer.of(revoke_key.title)
        buttons.append(
            button(
                label, opens(revoke_key, {"entry": entry.id}, subject=key.name) | {"verb": label}
            )
        )
        buttons.append(
            button(
                say("顯示金鑰", "Show the key"),
                {"look": {"key": entry.id}},
                "" if peer else "primary",
            )
        )
    title = html.Div(
        [html.B(key.name), *([badge(say("已撤銷", "Revoked"))] if entry.struck else state)],
        className="titled",
    )
    about = html.Span(
        dotted(viewer.of(key.holder.label), peer.name if peer else "") + " ", className="muted"
    )
    return line_with(
        [title, html.Div([about, *(_backlog(viewer, waiting) if peer else [])])], *buttons
    )


def key_card(viewer: Viewer, key: Key, secret: str, base: str, reachable: bool) -> Component:
    say = viewer.say
    grouped = "-".join(secret[start : start + 4] for start in range(0, len(secret), 4))
    alone = say(
        "目前只有這台電腦連得上，請加上 --lan 重新啟動。",
        "Only this computer can connect. Restart with --lan.",
    )
    return card(
        key.name,
        None if reachable else notice(alone, "warn"),
        html.P(
            say("請指揮所在「應變中心連線」輸入：", "At the post, under Link to the EOC, enter:")
        ),
        html.P(base),
        html.P(grouped, className="code key"),
        style="invitation",
    )


def _unapplied(context: RenderContext) -> list[Part]:
    letters = [
        each
        for each in context.incident.entries(INBOX)
        if each.record.problem and not each.record.dismissed
    ]
    return [part("card", _draw_unapplied, letters)] if letters else []


def _draw_unapplied(viewer: Viewer, letters: list[Entry[Taken]]) -> Component:
    def line(entry: Entry[Taken]) -> Component:
        letter, stamp, done = entry.record, entry.first.stamp, None
        kind = (
            viewer.of(LetterKind(letter.kind).label)
            if letter.kind in list(LetterKind)
            else letter.kind
        )
        if viewer.may(dismiss_letter):
            done = button(
                viewer.of(dismiss_letter.title),
                sends(dismiss_letter, {"entry": entry.id}, subject=kind),
            )
        title = html.B(dotted(stamp.actor.name, kind, day_and_clock(stamp.recorded_at)))
        return line_with(
            [title, html.Div(viewer.say(*letter.problem or ("", "")))], done, spot=entry.id
        )

    title = viewer.say(
        "無法處理的訊息，請以電話確認", "Letters that could not be applied: check by phone"
    )
    return card(title, html.Ul(list(map(line, letters)), className="records"), style="waiting")


PAGES = {"link": Page("radio-tower", TITLE, Text("連線", "Link"), page)}
