"""The callback that fills the lookup dialog.

The dialog shows an entry's history, an earlier period, a document, search results from a long list,
a link's key or a joining code.
"""

from datetime import timedelta
from functools import partial
from typing import Any, Literal

from dash import Dash, Input, Output, State
from dash.development.base_component import Component
from pydantic import BaseModel, Field

from callbacks.wiring import Wiring, parsed
from forms.catalogue import numbered
from forms.fields import Problem
from forms.organisation import Group
from layouts.city.correspondence import acknowledge_button
from layouts.city.link import key_card
from layouts.city.support import add_support_button
from layouts.crews import members
from layouts.damage.cases import case_parts, with_status
from layouts.kit import html, ids
from layouts.kit.blocks import notice
from layouts.kit.viewer import RenderContext
from layouts.pages.sheets import past_sheet
from layouts.panels import long_lists
from layouts.panels.access import arrival_card, invitation_card
from layouts.panels.history import history_page
from layouts.panels.log import whole_period
from layouts.scene.casualties import person_part
from layouts.staff.handover import accept_button
from layouts.staff.papers import reading
from state.city.keys import key_of
from state.features.cycle import in_period
from state.papers.catalogue import document
from state.papers.printable import DOCUMENTS, Document
from state.papers.writer import Writer
from state.plain_list import PLAIN_LISTS
from state.refusal import Forbidden, NotFound
from state.registers import (
    AMBULANCES,
    BLOCKS,
    CASES,
    CASUALTIES,
    CREWS,
    DUTIES,
    HANDOVERS,
    HOSPITALS,
    MEMBERS,
    RECEIVED,
    REGISTERS,
)
from state.roles import COMMAND_STAFF, DESK, READERS, Role
from state.scene.listings import person_of


class Lookup(BaseModel):
    form: int = Field(1, ge=1, le=9)
    period: int | None = Field(None, ge=1, le=9999)
    kind: str | None = None
    entry: str | None = None
    skip: int = Field(0, ge=0, le=10**9)
    invite: Role | None = None
    group: Group | None = None
    document: str | None = None
    find: str = ""
    words: str = Field("", max_length=200)
    status: str = ""
    key: str = ""
    renew: bool = False
    address: str = Field("", max_length=260)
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
        asked, context = parsed(Lookup, sent), wiring.render_context(path, acts=False)
        if asked.document:
            return _document(wiring.render_context(path), asked.document, asked.entry or "")
        if asked.find:
            return _found(wiring.render_context(path), asked)
        if asked.key:
            return _link_key(wiring, context, asked.key)
        if asked.invite:
            return _invitation(wiring, asked.invite, asked)
        if asked.arrival_code:
            return _arrival_code(wiring, context, asked)
        if asked.period and asked.form == 9:
            return whole_period(context, asked.period)
        if asked.period:
            incident, period = in_period(context.incident, asked.period, context.now)
            last_moment = period.end - timedelta(microseconds=1)
            return past_sheet(RenderContext(incident, context.viewer, last_moment), asked.form)
        return _history(context, asked)


def _document(context: RenderContext, name: str, entry: str) -> Component:
    viewer = context.viewer
    if name not in DOCUMENTS:
        raise Problem("document：無效的值", "document: not a valid value", "document")
    if viewer.on_wall or name in (Document.PLAN, Document.BLANK, Document.CASES, Document.ROLL):
        raise Forbidden("這份文件不能在這裡閱讀", "this document cannot be read here")
    paper = document(Writer(context.incident, context.now, viewer.lang), name, entry)
    handovers = context.incident.entries(HANDOVERS) if name == Document.HANDOVER else []
    accepting = (
        accept_button(viewer, each) for each in handovers if str(each.record.number) == entry
    )
    received = context.incident.entry(RECEIVED, entry) if name == Document.RECEIVED else None
    return reading(
        viewer,
        paper,
        name,
        entry,
        *accepting,
        acknowledge_button(viewer, received) if received else None,
        add_support_button(viewer, entry, paper.title) if received else None,
    )


def _link_key(wiring: Wiring, context: RenderContext, entry: str) -> Component:
    caller = wiring.caller()
    caller.require(*COMMAND_STAFF)
    key, secret = (
        key_of(context.incident, entry),
        wiring.post.links.issued(context.incident.id, entry),
    )
    return key_card(
        caller.viewer, key, secret.key, caller.plain_url or caller.base_url, caller.reachable
    )


def _person(context: RenderContext, listing_id: str) -> Component:
    if not context.viewer.sees_casualties:
        raise Forbidden("你的角色不能看傷亡名冊", "your role may not see the casualty register")
    entry = context.incident.entry(CASUALTIES, listing_id)
    if entry is None or entry.struck:
        return notice(context.viewer.say("這筆資料已被劃除", "This listing has been struck out"))
    row = person_part(context.incident, person_of(context.incident, entry))
    return html.Ul(row.draw(context.viewer, *row.facts), className="persons")


def _found(context: RenderContext, asked: Lookup) -> Component:
    register = REGISTERS.get(asked.find)
    if context.viewer.on_wall:
        raise Forbidden("大螢幕不能查詢清冊", "the wall may not search the lists")
    if asked.find == members.INSIDE_THEN:
        return members.inside_then(context, asked.words)
    if register is MEMBERS:
        return members.member_list(context, asked.entry or "")
    if register is CASUALTIES:
        return _person(context, asked.entry or "")
    if register is None or not (register is CASES or register in long_lists.COMMANDS):
        raise NotFound("沒有這種清冊", "there is no such list", "find")
    if register is CASES:
        ids, parts = with_status(context, asked.status), partial(case_parts, context)
    else:
        ids, parts = (
            long_lists.ids_of(context.incident, register),
            partial(long_lists.entry_parts, context, register),
        )
    ids = [each for each in ids if each == asked.entry] if asked.entry else ids
    found = long_lists.matching(context.incident, register, ids, asked.words)
    look = asked.model_dump(include={"find", "words", "status", "skip"})
    return long_lists.results(context, context.viewer.of(register.title), found, look, parts)


def _history(context: RenderContext, asked: Lookup) -> Component:
    look, incident = asked.model_dump(include={"form", "kind", "entry"}), context.incident
    if not asked.entry:
        title, versions = numbered(asked.form), incident.history(asked.form)
        return history_page(context.viewer, title, versions, look, asked.skip, incident)
    register = REGISTERS.get(asked.kind or "")
    if register is None or not (
        register.forms
        or register.name in PLAIN_LISTS
        or register
        in (
            CREWS,
            MEMBERS,
            CASUALTIES,
            DUTIES,
            CASES,
            BLOCKS,
            HOSPITALS,
            AMBULANCES,
            *long_lists.COMMANDS,
        )
    ):
        raise NotFound("找不到這筆資料", "there is no such entry", "kind")
    if register.personal and not context.viewer.sees_casualties:
        raise Forbidden("你的角色不能看傷亡名冊", "your role may not see the casualty register")
    entry = context.incident.as_written(register, asked.entry)
    versions = entry.versions() if entry else iter(())
    return history_page(context.viewer, register.title, versions, look, asked.skip, incident)


def _invitation(wiring: Wiring, role: Role, asked: Lookup) -> Component:
    caller = wiring.caller()
    caller.require(Role.PLANNING)
    if role not in READERS or (role is Role.LEAD) != (asked.group is not None):
        raise NotFound("沒有這種角色", "there is no such role", "invite")
    if asked.address and caller.addresses and wiring.choose_address:
        wiring.choose_address(asked.address)
        caller = wiring.caller()
    invitation = wiring.access.invite(role, asked.group, renew=asked.renew)
    return invitation_card(
        caller.viewer,
        invitation,
        caller.base_url,
        caller.reachable,
        caller.plain_url,
        caller.addresses,
    )


def _arrival_code(wiring: Wiring, context: RenderContext, asked: Lookup) -> Component:
    caller = wiring.caller()
    caller.require(*DESK)
    renew = asked.arrival_code == "renew"
    invitation = wiring.access.invite(Role.ARRIVING, None, context.incident.id, renew=renew)
    return arrival_card(
        caller.viewer, invitation, caller.plain_url or caller.base_url, caller.reachable
    )
