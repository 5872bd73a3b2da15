"""Every declared field reaches some paper, or is listed here with the reason why it does not."""

from functools import cache, partial

import pytest

from dashboard.demo import current_demo
from dashboard.installation import Options, open_post
from forms.catalogue import TITLES
from forms.fields import Link, Links, Rows
from forms.quick.reports import Quick
from state.event import Change, Event
from state.papers.catalogue import document, form_paper
from state.papers.handover import handover_log
from state.papers.printable import DOCUMENTS
from state.papers.writer import Writer
from state.refusal import NotFound
from state.registers import HANDOVERS, REGISTERS
from state.staff.meetings import held
from tests.kit.residents import two_sites, walk_up
from tests.kit.samples import sample
from tests.kit.tent import PLANNING, Tent, taipei

NOW = taipei(20, 14)

# No paper lists the entries of these registers.
UNLISTED = {
    "It is working data of the program, the wall or the link": (
        "alert_feed calls clock closure command_basis imports inbox link_keys outbox paces peers "
        "map_files photos report_schedule slide spotlight stations wall_pin confirmations "
        "disposals"
    ),
    "It is stored as the paper that was issued": "papers quick_reports received reports",
    "It is printed only as a line of the log, form 9": (
        "activations alerts deliveries instructions messages rain responsibility_ticks visits "
        "support_items"
    ),
    "It is printed once the desk has confirmed it, as a unit": "arrivals teams",
    "It is a list that the post was handed, and is exported as a spreadsheet": "places reporters",
    "It is printed only once a drill has run, as test_drill.py shows": (
        "answers injects scenario scores"
    ),
    "It is printed in the minutes of a later meeting, as test_meetings.py shows": "group_reports",
    "Only the EOC prints it, as the tests in city/ show": (
        "aftermaths ledgers placements settlements"
    ),
    "It is the signature box, as test_signatures.py shows": "signatures",
}
# For each register: why some of its fields are not printed, and which those are.
_PLACED = "A position is drawn on the map, or gives a distance"
_KEY = "It is also the entry's id, by which the form finds it"
NOT_PRINTED = {
    "alarms": {"It is the id of the crew, which the alarm's title names": "crew_id"},
    "assignments": {"It decides which period's form 7 has the task": "period"},
    "cases": {
        "EMIS's control table has no column for it, and the spreadsheet has": (
            "category line phone position reporter serious sheltered source"
        )
    },
    "casualties": {
        "It only decides whether a listing adds to figures that were reported": "counted_as",
        "A check-list can be lost at a cordon, so only the spreadsheet has it": "id_number",
        "It only ends a reminder to family services": "family_served",
    },
    "catalogue": {"It is the name on English papers": "english"},
    "crews": {
        "A member is printed by the name that their id has": "members.member_id members.name"
    },
    "danger_areas": {"Quick report A2a only counts the areas": "place"},
    "handovers": {"It goes to form 5 when the handover is accepted": "phone radio"},
    "known_totals": {_KEY: "site_id"},
    "orders": {_KEY: "seat"},
    "profile": {_PLACED: "position"},
    "requests": {"It travels with the request's messages": "note"},
    "risks": {_KEY: "hazard"},
    "searches": {"It is the id of the crew that `searcher` names": "crew_id"},
    "site_plans": {"The picture is printed without a caption": "name"},
    "stock": {_PLACED: "position"},
    "zones": {"The demo's zones have outlines, which are drawn instead": "centre radius"},
}


# These registers are tried on a collapse that uses them all, and the rest on the demo.
OF_PEOPLE = "admissions ambulances blocks casualties hospitals known_totals searches site_tolls"


@pytest.fixture(scope="module")
def collapse(tmp_path_factory):
    tent = Tent(tmp_path_factory.mktemp("collapse"))
    walk_up(tent)
    tent.do("site.count", entry=two_sites(tent)[1], missing=2, injured=3, rescued=4)
    tent.do("handover.force", seat="deputy", name="楊○成", cause="失聯")
    return tent.incident


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    post = open_post(Options(tmp_path_factory.mktemp("demo"), demo=True), lambda: NOW)
    return post.incident(current_demo(post))


def _print(incident, paper):
    w, (name, entry) = Writer(incident, NOW, "zh", unsigned=True), paper
    if name == "handover":  # An accepted one is frozen, so it is written afresh here.
        return handover_log(w, incident.records(HANDOVERS)[0])
    try:
        return form_paper(w, name) if name in TITLES else document(w, name, entry)
    except NotFound:
        return None


@cache
def _sources(incident):
    """Finds which registers each paper reads. The action plan only repeats the forms."""
    papers = [(name, "") for name in (*TITLES, *DOCUMENTS) if name not in ("plan", "blank")]
    papers += [("quick", table) for table in Quick]
    papers += [("minutes", each.id) for each in held(incident)]
    return {each: incident.memo.sources_of(partial(_print, incident, each))[1] for each in papers}


def _paths(record):
    for name, each in record.declared().items():
        if isinstance(each.field, Rows):
            yield from ((name, *inner) for inner in _paths(each.field.of))
        else:
            yield (name,)


def _with_sample(incident, record, path, turn):
    name, declared = path[0], record.declared()[path[0]]
    if path[1:]:
        # A listing that has no steps is given none, because only a command can date one.
        made_up = () if name == "steps" else declared.read(sample(declared.field), NOW)
        rows = getattr(record, name) or made_up
        value = tuple(_with_sample(incident, each, path[1:], turn) for each in rows)
    elif isinstance(declared.field, Link):
        ids = [*(each.id for each in incident.entries(REGISTERS[declared.field.to])), ""]
        value = (ids[turn],) if isinstance(declared.field, Links) else ids[turn]
    else:
        value = declared.read(sample(declared.field, turn), NOW)
    return record.model_copy(update={name: value})


def _changed(incident, register, path, turn):
    """Puts a sample in one field of every entry. An empty register gets an entry first."""
    records = {each.id: each.record for each in incident.entries(register)}
    if not records:
        declared = register.record.declared().items()
        values = {name: each.read(sample(each.field), NOW) for name, each in declared}
        records["-"] = register.record(**values)
    changes = [
        Change(kind=register.name, entry=id, values=vars(_with_sample(incident, each, path, turn)))
        for id, each in records.items()
    ]
    times, changed = {"recorded_at": NOW, "happened_at": NOW}, incident.copy(incident.seq)
    unchained = {"type": "sample", "command_id": "sample", "previous_hash": ""}
    changed.apply(Event(seq=changed.seq + 1, actor=PLANNING, changes=changes, **times, **unchained))
    return changed


def unprinted(incident, register, papers):
    """Lists the fields whose value makes no difference to any of some papers."""

    def is_printed(path):
        one, other = (_changed(incident, register, path, turn) for turn in (0, 1))
        return any(_print(one, name) != _print(other, name) for name in papers)

    return {".".join(path) for path in _paths(register.record) if not is_printed(path)}


@pytest.mark.parametrize("name", sorted(REGISTERS.keys() - " ".join(UNLISTED.values()).split()))
def test_a_field_is_printed_or_is_a_stated_exception(demo, collapse, name):
    incident = collapse if name in OF_PEOPLE.split() else demo
    papers = [paper for paper, read in _sources(incident).items() if name in read]
    stated = {field for fields in NOT_PRINTED.get(name, {}).values() for field in fields.split()}
    assert unprinted(incident, REGISTERS[name], papers) == stated


def test_a_field_that_a_form_lacks_is_noticed(demo):
    on_form_3 = unprinted(demo, REGISTERS["weather"], [(3, "")])
    assert (on_form_3, len(unprinted(demo, REGISTERS["weather"], [(8, "")]))) == (set(), 5)
