"""Reports to the city EOC."""

from datetime import datetime

from dash.development.base_component import Component

from forms.briefing import UNREPORTED, Toll
from forms.city.transit import Transit
from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.organisation import Seat
from forms.staff.reports import Cover, Delivery, Means, Report, Schedule
from layouts.city.support import support_card
from layouts.city.transit import transit_badge
from layouts.kit import html
from layouts.kit.actions import button, opens, sends
from layouts.kit.blocks import (
    badge,
    card,
    cards,
    dotted,
    edit_fields,
    fact,
    facts,
    notice,
    or_empty,
)
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.viewer import RenderContext, Viewer
from layouts.staff.papers import pdf_button, read_button
from state.city.transit import of_paper
from state.entry import Entry
from state.features.organisation import chart
from state.papers.people.counts import has_roll
from state.papers.printable import Document
from state.papers.reports import last_reported
from state.people.accounts import whole
from state.registers import REPORTS, SCHEDULE
from state.scene.toll import toll
from state.staff import reports
from state.staff.toll_story import toll_since

TITLE = Text("通報市應變中心", "EOC reports")


def page(viewer: Viewer) -> list[Child]:
    content = cards(
        live("div.slot", _next),
        live("div.slot", _summaries),
        support_card(),
        card(viewer.say("已發布", "Issued"), live("ul.records", _issued), style="wide"),
    )
    return [html.Header(html.H2(viewer.of(TITLE))), content]


def _next(context: RenderContext) -> list[Part]:
    incident, due = context.incident, reports.next_due(context.incident)
    commander = chart(incident)[Seat.COMMANDER].holder.name
    late = bool(due and due <= context.now)
    return [
        part(
            "next",
            _draw_next,
            incident.count(REPORTS) + 1,
            due,
            late,
            incident.the(SCHEDULE),
            commander,
            toll(incident),
            toll_since(last_reported(incident), incident).unexplained,
            whole(incident).unaccounted * has_roll(incident),
        )
    ]


def _draw_next(
    viewer: Viewer,
    number: int,
    due: datetime | None,
    late: bool,
    schedule: Schedule,
    commander: str,
    figures: Toll,
    unexplained: bool,
    unaccounted: int,
) -> Component:
    say, buttons = viewer.say, []
    when: list[Child] = [day_and_clock(due) if due else say("不必再報", "No more are due")]
    when.append(badge(say("逾時", "Overdue"), "alert") if late else None)
    if viewer.may(reports.issue):
        only = [name for name in Cover.declared() if unexplained or name != "correction"]
        action = opens(
            reports.issue, values={"approver": commander}, seen=figures.typed(), only=only
        )
        unreported = viewer.of(UNREPORTED)
        shown = (
            f"{viewer.of(Toll.label(name))} {figures.show(name, viewer.lang) or unreported}"
            for name in Toll.declared()
        )
        action["note"] = dotted(*shown)
        if unaccounted:
            action["warning"] = say(
                f"還有 {unaccounted:,} 人尚未確認下落", f"Not accounted for: {unaccounted:,}"
            )
        verb = say("核定並發布", "Approve and issue")
        buttons = [
            read_button(say("預覽", "Preview"), Document.DRAFT),
            button(viewer.of(reports.issue.title), action | {"verb": verb}, "primary"),
        ]
    every = say(
        f"每 {schedule.hours} 小時，及決策會議後",
        f"Every {schedule.hours} h, and after decision meetings",
    )
    return card(
        say(f"下一報：第 {number} 報", f"Next: report {number}")
        if due
        else say("已結報", "Reporting is over"),
        facts(fact(say("應於", "Due"), when), fact(viewer.of(SCHEDULE.title), every, "wide")),
        html.Div(buttons, className="actions"),
        actions=[edit_fields(viewer, reports.set_schedule, schedule)],
    )


def _summaries(context: RenderContext) -> list[Part]:
    last = reports.latest(context.incident)
    return [part("summaries", _draw_summaries, last.record if last else None)]


def _draw_summaries(viewer: Viewer, last: Report | None) -> Component:
    title = viewer.say("對外資料", "For the press and visitors")
    if last is None:
        return card(
            title,
            notice(
                viewer.say(
                    "發布第一報後，才有核定的數字。",
                    "There are no approved figures until the first report.",
                )
            ),
        )
    name, at = viewer.of(last.called()), day_and_clock(last.issued_at)
    basis = viewer.say(
        f"依{name}，{at} 核定的數字。發出前請確認「對外說明」沒有姓名。",
        f"The figures approved in {name}, at {at}. Check that the statement names nobody.",
    )
    buttons = [
        read_button(viewer.of(each.label), each, last.number)
        for each in (Document.PRESS, Document.VISITOR)
    ]
    return card(title, notice(basis), html.Div(buttons, className="actions"))


def deliveries(viewer: Viewer, sent: tuple[Entry[Delivery], ...]) -> Child:
    drawn = []
    for entry in sent:
        each = entry.record
        words = "✓ " + dotted(
            day_and_clock(each.at or entry.stamp.happened_at),
            viewer.of(each.means.label),
            each.receiver,
        )
        strike = opens(reports.strike_delivery, {"entry": entry.id}, subject=words)
        drawn.append(
            button(words, strike, "delivered")
            if viewer.may(reports.strike_delivery)
            else html.Span(words, className="delivered")
        )
    return html.Div(drawn, className="choices") if drawn else None


def issued_words(
    viewer: Viewer,
    name: str,
    about: str,
    sent: tuple[Entry[Delivery], ...],
    transit: Transit | None = None,
) -> list[Child]:
    owed = transit_badge(viewer, transit)
    if not (transit or sent):
        owed = badge(viewer.say("尚未送達", "Not delivered"), "warn")
    return [
        html.Div([html.B(f"{name} "), owed]),
        html.Div(about, className="muted"),
        deliveries(viewer, sent),
    ]


def delivery_button(
    viewer: Viewer, paper_id: str, subject: str, sent: tuple[Entry[Delivery], ...]
) -> Child:
    target = {"entry": paper_id}
    if viewer.may(reports.deliver):
        return button(
            viewer.of(reports.deliver.title), opens(reports.deliver, target, subject=subject)
        )
    if viewer.may(reports.confirm_receipt) and all(
        each.record.means is not Means.SCREEN for each in sent
    ):
        return button(
            viewer.of(reports.confirm_receipt.title),
            sends(reports.confirm_receipt, target, subject=subject),
            "primary",
        )
    return None


def _issued(context: RenderContext) -> list[Part]:
    incident = context.incident
    parts = (
        part(
            each.id,
            _draw_report,
            each,
            reports.deliveries_of(incident, each.id),
            of_paper(incident, each.id),
        )
        for each in incident.newest(REPORTS)
    )
    return or_empty(parts, "還沒有發布通報", "No report has been issued", "li")


def _draw_report(
    viewer: Viewer, entry: Entry[Report], sent: tuple[Entry[Delivery], ...], transit: Transit | None
) -> Component:
    report = entry.record
    name = viewer.of(report.called())
    approved = viewer.say(f"{report.approver} 核定", f"approved by {report.approver}")
    words = issued_words(
        viewer, name, dotted(day_and_clock(report.issued_at), approved), sent, transit
    )
    buttons = [
        delivery_button(viewer, entry.id, name, sent),
        read_button(
            viewer.say("閱讀／LINE 文字", "Read, or copy for LINE"), Document.REPORT, report.number
        ),
        pdf_button(Document.REPORT, report.number),
    ]
    return html.Li(
        [html.Div(words), html.Div(buttons, className="actions")], **attributes(data_spot=entry.id)
    )


PAGES = {"reports": Page("send", TITLE, Text("通報", "Report"), page)}
