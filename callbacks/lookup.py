"""What opens in a dialog on request: history, an earlier period, a document, a code."""

from datetime import timedelta
from functools import partial
from typing import Any, Literal

from dash import Dash, Input, Output, State
from dash.development.base_component import Component
from pydantic import BaseModel, Field

from callbacks.wiring import Wiring, parsed
from forms.catalogue import numbered
from forms.organisation import Group
from layouts.city.correspondence import acknowledge_button
from layouts.city.link import key_card
from layouts.kit import ids
from layouts.kit.viewer import Scene
from layouts.pages.sheets import past_sheet
from layouts.panels.access import arrival_card, invitation_card
from layouts.panels.history import history_page
from layouts.panels.log import whole_period
from layouts.staff.handover import accept_button
from layouts.staff.papers import reading
from layouts.wider import listing
from layouts.wider.cases import case_parts, with_status
from state.city.keys import key_of
from state.features.cycle import in_period
from state.papers.catalogue import Document, document
from state.papers.writer import Writer
from state.refusal import Forbidden, NotFound
from state.registers import CASES, CASUALTIES, CREWS, DUTIES, HANDOVERS, RECEIVED, REGISTERS
from state.roles import COMMAND, DESK, READERS, Role


class Lookup(BaseModel):
    form: int = Field(1, ge=1, le=9)
    period: int | None = Field(None, ge=1, le=9999)
    kind: str | None = None
    entry: str | None = None
    skip: int = Field(0, ge=0, le=10**9)
    invite: Role | None = None
    group: Group | None = None
    document: Document | None = None
    find: str = ""
    words: str = Field("", max_length=200)
    status: str = ""
    key: str = ""
    renew: bool = False
    arrival_code: Literal["show", "renew"] | None = None


def register(app: Dash, wiring: Wiring) -> None:
    @app.callback(
        Output(ids.LOOKUP_RESULT, "children"),
        Input(ids.LOOKUP, "data"),
        State(ids.PATH, "data"),
        prevent_initial_call=True,
    )
    def look_up(sent: Any, path: str) -> Component | None:
        if not sent:
            return None
        asked, scene = parsed(Lookup, sent), wiring.scene(path, acts=False)
        if asked.document:
            return _document(wiring.scene(path), asked.document, asked.entry or "")
        if asked.find:
            return _found(wiring.scene(path), asked)
        if asked.key:
            return _link_key(wiring, scene, asked.key)
        if asked.invite:
            return _invitation(wiring, asked.invite, asked)
        if asked.arrival_code:
            return _arrival_code(wiring, scene, asked)
        if asked.period and asked.form == 9:
            return whole_period(scene, asked.period)
        if asked.period:
            incident, period = in_period(scene.incident, asked.period, scene.now)
            last_moment = period.end - timedelta(microseconds=1)
            return past_sheet(Scene(incident, scene.viewer, last_moment), asked.form)
        return _history(scene, asked)


def _document(scene: Scene, name: Document, entry: str) -> Component:
    viewer = scene.viewer
    if viewer.on_wall or name in (Document.PLAN, Document.BLANK, Document.CASES):
        raise Forbidden("這份文件不能在這裡閱讀", "this document cannot be read here")
    paper = document(Writer(scene.incident, scene.now, viewer.lang), name, entry)
    handovers = scene.incident.entries(HANDOVERS) if name is Document.HANDOVER else []
    accepting = (
        accept_button(viewer, each) for each in handovers if str(each.record.number) == entry
    )
    received = scene.incident.entry(RECEIVED, entry) if name is Document.RECEIVED else None
    return reading(
        viewer,
        paper,
        name,
        entry,
        *accepting,
        acknowledge_button(viewer, received) if received else None,
    )


def _link_key(wiring: Wiring, scene: Scene, entry: str) -> Component:
    caller = wiring.caller()
    caller.require(*COMMAND)
    key, secret = key_of(scene.incident, entry), wiring.post.links.issued(scene.incident.id, entry)
    return key_card(caller.viewer, key, secret.key, caller.base_url, caller.reachable)


def _found(scene: Scene, asked: Lookup) -> Component:
    register = REGISTERS.get(asked.find)
    if scene.viewer.on_wall:
        raise Forbidden("大螢幕不能查詢清冊", "the wall may not search the lists")
    if register is None or not (register is CASES or register in listing.COMMANDS):
        raise NotFound("沒有這種清冊", "there is no such list", "find")
    if register is CASES:
        ids, parts = with_status(scene, asked.status), partial(case_parts, scene)
    else:
        ids, parts = (
            listing.ids_of(scene.incident, register),
            partial(listing.entry_parts, scene, register),
        )
    found = listing.matching(scene.incident, register, ids, asked.words)
    look = asked.model_dump(include={"find", "words", "status", "skip"})
    return listing.results(scene, scene.viewer.of(register.title), found, look, parts)


def _history(scene: Scene, asked: Lookup) -> Component:
    look = asked.model_dump(include={"form", "kind", "entry"})
    if not asked.entry:
        versions = scene.incident.history(asked.form)
        return history_page(scene.viewer, numbered(asked.form), versions, look, asked.skip)
    register = REGISTERS.get(asked.kind or "")
    if register is None or not (
        register.forms or register in (CREWS, CASUALTIES, DUTIES, CASES, *listing.COMMANDS)
    ):
        raise NotFound("找不到這筆資料", "there is no such entry", "kind")
    if register.personal and not scene.viewer.sees_casualties:
        raise Forbidden("你的角色不能看傷亡名冊", "your role may not see the casualty register")
    entry = scene.incident.as_written(register, asked.entry)
    versions = entry.versions() if entry else iter(())
    return history_page(scene.viewer, register.title, versions, look, asked.skip)


def _invitation(wiring: Wiring, role: Role, asked: Lookup) -> Component:
    caller = wiring.caller()
    caller.require(Role.PLANNING)
    if role not in READERS or (role is Role.LEAD) != (asked.group is not None):
        raise NotFound("沒有這種角色", "there is no such role", "invite")
    invitation = wiring.access.invite(role, asked.group, renew=asked.renew)
    return invitation_card(caller.viewer, invitation, caller.base_url, caller.reachable)


def _arrival_code(wiring: Wiring, scene: Scene, asked: Lookup) -> Component:
    caller = wiring.caller()
    caller.require(*DESK)
    renew = asked.arrival_code == "renew"
    invitation = wiring.access.invite(Role.ARRIVING, None, scene.incident.id, renew=renew)
    return arrival_card(caller.viewer, invitation, caller.base_url, caller.reachable)
