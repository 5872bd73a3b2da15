"""Shows who is accounted for and who is not, in all and at each site. Nobody is named here."""

import re

from dash.development.base_component import Component

from forms.briefing import Toll
from forms.fields import Text
from forms.people.totals import KnownTotal
from layouts.kit import html
from layouts.kit.actions import button, opens, sends
from layouts.kit.blocks import card, dotted, notice, number
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.tables import ACTIONS, row, table
from layouts.kit.viewer import RenderContext, Viewer
from state.features.briefing import may_report
from state.features.sites import site_names, site_rule, take_earlier
from state.people import accounts, site_counts
from state.people.accounts import SITE_COLUMNS, SITE_FIGURES, Account, SiteLine, site_lines
from state.people.breakdown import (
    about_the_rescued,
    accounted_for,
    cautions,
    disagreement,
    is_upper_bound,
    not_accounted_for,
)
from state.registers import KNOWN_TOTALS, ONLY

_COUNT = re.compile(r" (?=[\d,]+$)")  # A count stays on the line of its label.
_COLUMNS = SITE_COLUMNS.plus(ACTIONS)


def reconciliation() -> Component:
    return live("div.slot", _reconciliation)


def _reconciliation(context: RenderContext) -> list[Part]:
    known = context.incident.entry(KNOWN_TOTALS, ONLY)
    record = known.record if known else KnownTotal()
    return [part("whole", _draw_reconciliation, accounts.whole(context.incident), record)]


def _figure(label: str, count: int | None, name: str, *detail: str) -> Component:
    content = [
        html.Span(label, className="label"),
        html.B(number(count), **attributes(data_account=name)),
        html.Small(
            dotted(*(_COUNT.sub("\N{NO-BREAK SPACE}", each) for each in detail)), className="muted"
        ),
    ]
    return html.Div(content, className=f"account {name}" + " open" * bool(count))


def _known_total_button(viewer: Viewer, known: KnownTotal, site: str = "", name: str = "") -> Child:
    if not viewer.may(site_counts.set_known_total):
        return None
    label = viewer.of(KnownTotal.label("people"))
    action = opens(
        site_counts.set_known_total, {"site_id": site}, values=known.typed(), subject=name
    )
    return button(label if site else f"{label}…", action)


def _draw_reconciliation(viewer: Viewer, account: Account, known: KnownTotal) -> Component:
    say, edit = viewer.say, _known_total_button(viewer, known)
    if known.people is None and not account.listed:
        return html.Div(edit, className="actions")
    found, lost = (map(viewer.of, each(account)) for each in (accounted_for, not_accounted_for))
    listed = say(f"名冊 {account.listed.total():,} 人", f"{account.listed.total():,} listed")
    at_most = say("（最多）", ", at most") * is_upper_bound(account)
    everybody = account.accounted + account.unaccounted
    total = (
        _figure(say("已知人數", "People known") + at_most, everybody, "listed", listed)
        if known.people is None
        else _figure(viewer.of(known.label("people")), known.people, "known", known.source, listed)
    )
    figures = [
        total,
        _figure(say("已確認下落", "Accounted for"), account.accounted, "accounted", *found),
        _figure(
            say("尚未確認", "Not accounted for") + at_most,
            account.unaccounted,
            "unaccounted",
            *lost,
        ),
    ]
    tone = "warn" if account.excess > 0 else ""
    return html.Div(
        [
            html.Div([*figures, edit], className="accounts"),
            *(notice(viewer.of(each), tone) for each in cautions(account)),
        ],
        className="stack",
        **attributes(data_spot="accounts"),
    )


def sites_card() -> Component:
    return live("div.slot.wide", _sites_card)


def _sites_card(context: RenderContext) -> list[Part]:
    return [part("card", _draw_sites_card)] if len(site_names(context.incident)) > 1 else []


def _draw_sites_card(viewer: Viewer) -> Component:
    figures = html.Div(
        table(viewer, _COLUMNS, live("tbody", _sites)), className="numbers scrolls-x"
    )
    notes = live("div.stack", _site_notes), live("", _earlier)
    return card(viewer.say("各災點人數", "By site"), figures, *notes, spot="sites")


def _site_notes(context: RenderContext) -> list[Part]:
    """Says why the table does not add up, wherever it does not."""
    account = accounts.whole(context.incident)
    sums = [
        part(name, _draw_note, disagreement(name, count, getattr(account.toll, name) or 0), "warn")
        for name, count in accounts.beyond_the_total(context.incident).items()
    ]
    return sums + [part("not-added", _draw_note, each, "") for each in about_the_rescued(account)]


def _draw_note(viewer: Viewer, words: Text, tone: str) -> Component:
    return notice(viewer.of(words), tone)


def _earlier(context: RenderContext) -> list[Part]:
    """Says which site has the people who were listed before there were two, if there are any."""
    incident, rule = context.incident, site_rule(context.incident)
    if not (context.viewer.may(take_earlier) and (count := accounts.listed_before_sites(incident))):
        return []
    return [part("earlier", _draw_earlier, count, rule.original, site_names(incident))]


def _draw_earlier(viewer: Viewer, count: int, original: str, names: dict[str, str]) -> Component:
    words = viewer.say(
        f"分災點之前登記的 {count} 人算在{names[original]}。",
        f"The {count} who were listed before there were sites count at {names[original]}.",
    )
    others = [
        button(viewer.say(f"改算在{name}", f"Move to {name}"), sends(take_earlier, {"entry": id}))
        for id, name in names.items()
        if id != original
    ]
    return html.Div([html.Span(words), html.Div(others, className="choices")], className="aside")


def _sites(context: RenderContext) -> list[Part]:
    known = {each.id: each.record for each in context.incident.entries(KNOWN_TOTALS)}
    return [
        part(each.id or each.name.en, _draw_site, each, known.get(each.id, KnownTotal()))
        for each in site_lines(context.incident)
    ]


def count_button(viewer: Viewer, site: str, name: str, toll: Toll) -> Child:
    own = [each for each in SITE_FIGURES if viewer.passes(may_report, each)]
    if not (own and viewer.may(site_counts.count_site)):
        return None
    values = {each: toll.typed()[each] for each in own}
    only = (*own, "reason", "correction", "at")
    action = opens(site_counts.count_site, {"entry": site}, values=values, subject=name, only=only)
    return button(viewer.say("人數", "Figures"), action)


def _draw_site(viewer: Viewer, line: SiteLine, known: KnownTotal) -> Component:
    name = viewer.of(line.name)
    buttons = [
        count_button(viewer, line.id, name, line.account.toll),
        _known_total_button(viewer, known, line.id, name),
    ]
    return row(viewer, _COLUMNS, line, "total" * line.total, actions=buttons if line.id else [])
