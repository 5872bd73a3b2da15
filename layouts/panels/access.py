"""Joining codes and the list of devices."""

from collections.abc import Collection, Sequence
from datetime import datetime

import segno
from dash.development.base_component import Component

from forms.columns import Column, Columns
from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.organisation import Group
from layouts.kit import html
from layouts.kit.actions import button
from layouts.kit.blocks import BLANK, badge, card, cards, dotted, notice
from layouts.kit.components import Child, attributes
from layouts.kit.tables import ACTIONS, row, table
from layouts.kit.viewer import Viewer
from state.access import Address, Condition, Device, Invitation
from state.roles import Role, post_title

_INVITED: tuple[tuple[Role, Group | None], ...] = (
    (Role.CHECK_IN, None),
    *((Role.LEAD, group) for group in Group),
    (Role.PLANNING, None),
    (Role.COMMANDER, None),
    (Role.WALL, None),
    (Role.EOC, None),
    (Role.CONTROLLER, None),
)
_DEVICES = Columns[Device](
    Column(
        "name", Text("姓名", "Name"), value=lambda each: each.actor.name or BLANK, style="title"
    ),
    Column("role", Text("角色", "Role")),
    Column("joined_at", Text("加入時間", "Joined"), style="time"),
    Column("link", Text("連線", "Link")),
    ACTIONS,
)


def role_name(viewer: Viewer, role: Role, group: Group | None) -> str:
    title = viewer.of(post_title(role, group))
    return viewer.say(f"{title}組長", f"{title} lead") if group else title


def devices_page(
    viewer: Viewer,
    devices: list[Device],
    online: Collection[str],
    own: str,
    condition: Condition | None,
) -> Component:
    invites = [
        button(
            role_name(viewer, role, group),
            {"look": {"invite": role, "group": group}},
            data_invites=role,
        )
        for role, group in _INVITED
    ]
    rows = [
        _device_row(viewer, device, device.actor.device in online, device.actor.device == own)
        for device in devices
    ]
    return cards(
        card(
            viewer.say("邀請加入", "Invite"),
            notice(
                viewer.say("選擇角色，顯示它的 QR 碼與加入碼。", "Pick a role to show its code.")
            ),
            html.Div(invites, className="choices"),
            style="wide",
        ),
        card(
            viewer.say("已加入的裝置", "Devices"),
            table(viewer, _DEVICES, html.Tbody(rows)),
            style="wide",
        ),
        _installation(viewer, condition) if condition else None,
    )


def _installation(viewer: Viewer, condition: Condition) -> Component:
    say, at = viewer.say, condition.backed_up_at
    backed_up = say("還沒有自動備份。", "There has been no automatic backup.")
    if at:
        backed_up = say(
            f"上次自動備份：{day_and_clock(at)}", f"Last automatic backup: {day_and_clock(at)}"
        )
    problems = [notice(viewer.of(each), "warn") for each in condition.problems]
    return card(
        say("系統與備份", "This installation"),
        *(problems or [html.P(say("✓ 運作正常", "✓ All is well"))]),
        notice(backed_up),
        actions=[
            button(say("備份與還原", "Back up or restore"), {"visit": "/backups"}),
            button(say("下載備份", "Download a backup"), {"download": "/api/v1/backup"}),
        ],
        style="wide",
    )


def _device_row(viewer: Viewer, device: Device, online: bool, own: bool) -> Component:
    actor = device.actor
    name, role = actor.name or BLANK, role_name(viewer, actor.role, actor.group)
    question = viewer.say(
        f"撤銷 {name}（{role}）的裝置？", f"Revoke the device of {name} ({role})?"
    )
    revoke = button(viewer.say("撤銷", "Revoke"), {"revoke": actor.device, "confirm": question})
    link = (
        badge(viewer.say("● 連線中", "● Online"), "good")
        if online
        else badge(viewer.say("○ 離線", "○ Offline"))
    )
    this = badge(viewer.say("這台裝置", "This device"))
    return row(viewer, _DEVICES, device, role=role, link=link, actions=this if own else revoke)


def qr_code(viewer: Viewer, url: str) -> Component:
    picture = segno.make(url, error="m").svg_data_uri(scale=8, border=3, light="#fff")
    return html.Img(src=picture, alt=viewer.say("QR 碼", "QR code"), className="qr")


def _reach(viewer: Viewer, reachable: bool) -> Child:
    if reachable:
        return None
    return notice(
        viewer.say(
            "目前只有這台電腦連得上。要讓平板與手機加入，請加上 --lan 重新啟動。",
            "Only this computer can connect. Restart with --lan to let tablets and phones join.",
        ),
        "warn",
    )


def _until(viewer: Viewer, expires_at: datetime | None) -> Child:
    when = day_and_clock(expires_at) if expires_at else ""
    return notice(viewer.say(f"有效至 {when}", f"Valid until {when}")) if when else None


def _unencrypted(viewer: Viewer, plain: str, code: str) -> Component:
    say = viewer.say
    advice = say(
        f"公務平板請先開啟 {plain}/trust。"
        "來不及的話掃描下圖加入，但連線不加密，離線時也不能重新整理。",
        f"A department's tablet should first open {plain}/trust. If there is no time, join with "
        "the code below. That link is not encrypted, and the page cannot be reloaded offline.",
    )
    summary = html.Summary(say("掃描後出現安全性警告？", "Does the browser warn about security?"))
    return html.Details([summary, notice(advice), qr_code(viewer, f"{plain}/join/{code}")])


def _other_addresses(
    viewer: Viewer, invitation: Invitation, addresses: Sequence[Address]
) -> Component:
    asked = {"invite": invitation.role, "group": invitation.group}
    choices = [
        button(
            dotted(*each),
            {"look": asked | {"address": each.host}},
            aria_pressed=str(each == addresses[0]).lower(),
        )
        for each in addresses
    ]
    summary = viewer.say(
        "平板連不上？改用另一個位址", "Can a tablet not connect? Use another address"
    )
    return html.Details([html.Summary(summary), html.Div(choices, className="choices")])


def invitation_card(
    viewer: Viewer,
    invitation: Invitation,
    base: str,
    reachable: bool,
    plain: str = "",
    addresses: Sequence[Address] = (),
) -> Component:
    code = invitation.code
    renew = {"invite": invitation.role, "group": invitation.group, "renew": True}
    return card(
        role_name(viewer, invitation.role, invitation.group),
        _reach(viewer, reachable),
        qr_code(viewer, f"{base}/join/{code}"),
        html.P(viewer.say(f"或開啟 {base}/join 並輸入", f"Or open {base}/join and type")),
        html.P(f"{code[:4]}-{code[4:]}", className="code"),
        _until(viewer, invitation.expires_at),
        _unencrypted(viewer, plain, code) if plain else None,
        _other_addresses(viewer, invitation, addresses) if len(addresses) > 1 else None,
        button(viewer.say("作廢並換新碼", "Replace this code"), {"look": renew}),
        style="invitation",
    )


def arrival_card(viewer: Viewer, invitation: Invitation, base: str, reachable: bool) -> Component:
    url = f"{base}/arrive/{invitation.code}"
    question = viewer.say(
        "已張貼的 QR 碼會失效。要換新嗎？", "Posted copies will stop working. Replace it?"
    )
    buttons = [
        button(viewer.say("列印", "Print"), {"print": True}),
        button(
            viewer.say("作廢並換新碼", "Replace this code"),
            {"look": {"arrival_code": "renew"}, "confirm": question},
        ),
    ]
    return card(
        "隊伍自助報到 Team check-in",
        _reach(viewer, reachable),
        qr_code(viewer, url),
        html.P("連上指揮所 Wi-Fi 後掃描，填完請到報到處確認。"),
        html.P("Join the post's Wi-Fi, scan, then see the check-in desk."),
        html.P(url, className="muted", **attributes(data_arrival_url=url)),
        html.Div(buttons, className="actions"),
        style="invitation",
    )
