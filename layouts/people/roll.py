"""The page of the roll. Its list of people is drawn in the browser, from `store`."""

from itertools import islice

from dash.development.base_component import Component

from forms.catalogue import Board
from forms.fields import Text
from forms.scene.persons import Person
from layouts.imports import exports, import_button, imported_lists
from layouts.kit import html
from layouts.kit.actions import button, goes, sends
from layouts.kit.blocks import badge, card, dotted, line_with, notice
from layouts.kit.components import Child, Input, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.viewer import RenderContext, Viewer
from layouts.people import accounts
from layouts.people.store import store
from layouts.people.tabs import ROLL, ROLL_TITLE, people_tabs
from layouts.staff.papers import pdf_button
from state.people import matches
from state.people.whereabouts import sources
from state.roles import Clearance
from state.scene import duplicates
from state.scene.toll import census

MOST_MATCHES = 5
INFORMANTS = (
    Text("本人", "Themselves"),
    Text("家屬", "Family"),
    Text("鄰居", "A neighbour"),
    Text("管委會", "The managers"),
    Text("里長", "The warden"),
    Text("警察", "The police"),
    Text("業者", "The operator"),
)
FOR_CARE_ROLES = Text(
    "姓名與傷勢只有指揮官、計畫組幕僚、緊急服務組與人道服務組看得到。",
    "Names and injuries are for the commander, planning, emergency services and humanitarian.",
)


def page(viewer: Viewer) -> list[Child]:
    if not viewer.sees_casualties:
        numbers = [accounts.reconciliation(), accounts.sites_card()]
        head = html.Header([people_tabs(viewer, ROLL), pdf_button("roll")])
        return [head, *numbers, notice(viewer.of(FOR_CARE_ROLES))]
    actions = [
        pdf_button("roll"),
        *exports("people"),
        button(viewer.say("＋ 加一人", "＋ Add a person"), {"addPerson": {}}),
        import_button(viewer, "people", viewer.say("名單", "A list of people"), "primary"),
    ]
    return [
        html.Header([people_tabs(viewer, ROLL), html.Div(actions, className="actions")]),
        accounts.reconciliation(),
        _finder(viewer),
        matches_card(),
        imported_lists("people"),
        store(),
    ]


def informant(viewer: Viewer) -> Component:
    """Returns the box that says whose word the next marks rest on."""
    label = viewer.say("消息來源", "Who says so")
    return html.Label(
        [
            html.Span(label, className="muted"),
            Input(
                type="text",
                maxLength=60,
                list="informants",
                autoComplete="off",
                placeholder=viewer.say("留空即記你的姓名", "Blank means you"),
                **attributes(data_informant=""),
            ),
            html.Datalist([html.Option(value=viewer.of(e)) for e in INFORMANTS], id="informants"),
        ],
        className="informant",
    )


def _finder(viewer: Viewer) -> Component:
    label = viewer.say(
        "找人：姓名、電話、戶號、傷票或特徵", "Find a name, phone, flat, tag or description"
    )
    find = Input(
        type="search", placeholder=label, **attributes(aria_label=label, data_roll_search="")
    )
    for_all = html.Button(type="button", **attributes(data_for_all=""))
    return html.Section(
        [
            html.Div(
                [find, informant(viewer), live("", _matches_button), for_all],
                className="roll-finder",
            ),
            html.Div(className="roll-filters"),
            html.Ul(className="households"),
            html.Div(className="roll-end stack"),
        ],
        className="card roll",
    )


def matches_card() -> Component:
    return live("div.slot", _matches_card)


def _matches_button(context: RenderContext) -> list[Part]:
    count = len(matches.matches(context.incident))
    return [part("count", _draw_matches_button, count)] if count else []


def _draw_matches_button(viewer: Viewer, count: int) -> Component:
    label = viewer.say(f"△ {count} 組可能重複", f"△ Pairs to check: {count}")
    return button(label, goes(ROLL, "matches"), "to-check")


def _matches_card(context: RenderContext) -> list[Part]:
    cleared = context.incident.clearance is Clearance.CARE
    return (
        [part("card", _draw_matches_card)] if cleared and matches.matches(context.incident) else []
    )


def _draw_matches_card(viewer: Viewer) -> Component:
    title = viewer.say("可能是同一人", "Perhaps the same person")
    return card(title, live("ul.records.matches", _matches), style="waiting", spot="matches")


def _matches(context: RenderContext) -> list[Part]:
    incident = context.incident
    found, everybody = matches.matches(incident), census(incident).items
    pairs = [
        part(f"{one}:{other}", _draw_match, everybody[one], everybody[other], each.strong)
        for each in islice(found, MOST_MATCHES)
        for one, other in [each.ids]
    ]
    return [part("all", _draw_all_matches, len(found), len(matches.certain(incident))), *pairs]


def _draw_all_matches(viewer: Viewer, count: int, certain: int) -> Component:
    words = viewer.say(
        f"共 {count} 組。合併前兩筆都會計算；合併後可以拆開。",
        f"Pairs: {count}. Both count until they are merged, and a merge can be undone.",
    )
    question = viewer.say(
        f"這 {certain} 組的姓名相同，戶號、電話或證件號碼也相同。全部合併？",
        f"In these {certain} pairs the name agrees, and so does the flat, phone or ID. Merge all?",
    )
    label = viewer.say(f"合併同名同戶的 {certain} 組", f"Merge the {certain} that agree")
    action = sends(matches.merge_all, {"pairs": certain}) | {"confirm": question}
    merge = button(label, action, "primary") if certain > 1 else None
    return line_with(html.Span(words, className="muted"), merge)


def summary(viewer: Viewer, person: Person) -> Component:
    """Describes a person in one line, with enough to tell namesakes apart."""
    sex, age = person.fact("sex"), person.fact("age")
    about = dotted(
        viewer.of(sex.label) if sex else "",
        "" if age is None else viewer.say(f"{age} 歲", f"aged {age}"),
        viewer.of(person.home.label),
        person.fact("phone") or "",
        viewer.of(sources(person)),
    )
    name, status = html.B(viewer.of(person.called)), badge(viewer.of(person.status_label))
    return html.Div([name, " ", status, " ", html.Span(about, className="muted")])


def _draw_match(viewer: Viewer, one: Person, other: Person, strong: bool) -> Component:
    principal, duplicate = matches.principal_first(one, other)
    subject, target = viewer.of(principal.called), {"entry": duplicate.id}
    merge = sends(duplicates.merge, target | {"into": principal.id}, subject=subject)
    apart = sends(matches.keep_apart, target | {"other": principal.id}, subject=subject)
    return line_with(
        [summary(viewer, principal), summary(viewer, duplicate)],
        button(viewer.of(matches.keep_apart.title), apart),
        button(viewer.say("同一人", "The same"), merge, "next" * strong),
    )


PAGES = {ROLL: Page("book-user", ROLL_TITLE, ROLL_TITLE, page, under=Board.CASUALTIES)}
