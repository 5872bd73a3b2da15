"""The transport record: who waits, what each hospital has been sent, and every trip."""

from collections.abc import Iterable

from forms.columns import Column, Columns, field_column
from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.people.flats import in_natural_order
from forms.people.transport import Admission, Hospital
from forms.scene.casualties import Casualty, Triage, hospital_name, tag_in_words
from forms.scene.persons import TRANSPORTED, Person
from forms.staff.paper import Cell, Paper, Section, Table
from state.papers.people.roll import ABOUT, COUNTS_ONLY, NAME, described, home_of, note
from state.papers.printable import Document, single
from state.papers.writer import Writer, lines, table
from state.people.admissions import is_admitted, not_on_their_list, unreconciled
from state.people.transport import Duty, Receiving, Run, fleet, receiving, run_of
from state.people.triage import colours, waiting
from state.people.whereabouts import hospital_of, linked_names
from state.registers import ADMISSIONS, AMBULANCES, TRIPS
from state.roles import Clearance
from state.scene.toll import census

_HOSPITAL, _AMBULANCE = Text("醫院", "Hospital"), Text("救護車", "Ambulance")
_TAG, _TRIAGE = Text("傷票編號", "Tag"), Text("檢傷", "Triage")


def _queues(w: Writer) -> Table:
    queues = waiting(w.incident)
    rows = [
        [w.label(*each.label) for each in queues],
        [Cell(w.number(each.people), style="figure") for each in queues.values()],
    ]
    since = [each.since and w.time(each.since) for each in queues.values()]
    if any(since):
        longest = w.say("最久的自 {} 起", "The longest since {}")
        rows.append([Cell(longest.format(each) if each else "") for each in since])
    return table([1] * len(queues), rows, heading=w.say("等候後送", "Waiting for transport"))


def _hospitals(w: Writer) -> Table:
    def load(colour: Triage) -> Column[Receiving]:
        def read(each: Receiving) -> Cell:
            most, over = each.capacity(colour), each.over.get(colour)
            said = f"{each.sent[colour]} / {'?' if most is None else most}"
            excess = w.say(f"超收 {over}", f"{over} over") if over else ""
            return Cell(lines(said, excess), style="number")

        return Column(colour.value, colour.label, 1.8, read)

    def remarks(each: Receiving) -> list[str]:
        return [each.entry.record.phone, each.entry.record.remarks] if each.entry else []

    columns = Columns[Receiving](
        Column("name", _HOSPITAL, 4.2),
        *map(load, TRANSPORTED),
        Column("total", Text("合計已送", "All sent"), 1.9, lambda each: each.sent.total()),
        Column("remarks", Hospital.label("remarks"), 4.6, remarks),
    )
    heading = w.say(
        "醫院：已送 / 可收（? 表示不明）", "Hospitals: sent / can take (? if not known)"
    )
    return w.table_of(columns, receiving(w.incident), heading=heading)


def _ambulances(w: Writer) -> list[Table]:
    def where(duty: Duty) -> str:
        if not duty.away:
            return w.say("在現場", "On scene")
        left, to = w.time(duty.away.trip.left_at), w.of(duty.away.hospital)
        return w.say(f"{left} 往{to}，尚未返回", f"Left for {to} at {left}, and is not back")

    columns = Columns[Duty](
        Column("name", _AMBULANCE, 4.2, lambda each: each.ambulance.record.name),
        Column("trips", Text("趟次", "Trips"), 1.8),
        Column("where", Text("目前", "Now"), 10.1, where),
    )
    duties = fleet(w.incident)
    return [w.table_of(columns, duties, heading=w.say("救護車", "Ambulances"))] if duties else []


def _trips(w: Writer) -> list[Table]:
    def aboard(run: Run) -> str:
        total = sum(count for _, count in run.patients)
        which = w.of(colours({each: count for each, count in run.patients if each}))
        return f"{total}" + (w.say(f"（{which}）", f" ({which})") if which else "")

    columns = Columns[Run](
        Column("left", Text("出發", "Left"), 2.3, lambda each: day_and_clock(each.trip.left_at)),
        Column("ambulance", _AMBULANCE, 3),
        Column("hospital", _HOSPITAL, 4.2),
        Column("aboard", Text("人數", "Patients"), 4.3, aboard),
        Column(
            "back",
            Text("返回", "Back"),
            2.3,
            lambda each: each.trip.back_at and day_and_clock(each.trip.back_at),
        ),
    )
    trips = sorted(w.incident.entries(TRIPS), key=lambda each: each.record.left_at)
    runs = [run_of(w.incident, each) for each in trips]
    return [w.table_of(columns, runs, heading=w.say("後送趟次", "Trips"))] if runs else []


def _ambulance_of(w: Writer, person: Person) -> str:
    trip_id = next((each.trip_id for each in reversed(person.steps) if each.trip_id), "")
    trip = w.incident.entry(TRIPS, trip_id)
    ambulance = w.incident.entry(AMBULANCES, trip.record.ambulance_id) if trip else None
    return ambulance.record.name if ambulance else ""


def _patients(w: Writer, people: Iterable[Person], heading: str) -> list[Table]:
    names, absent = linked_names(w.incident), set(not_on_their_list(w.incident))

    def state(person: Person) -> str:
        if person.waiting_since:
            since = day_and_clock(person.waiting_since)
            return w.say(f"{since} 起等候", f"Waiting since {since}")
        return f"{day_and_clock(person.steps[-1].when[0])} {w.of(person.status_label)}"

    def hospital(person: Person) -> list[Text | str]:
        return [
            hospital_of(person, names),
            w.say("院方已確認", "Confirmed by it") * is_admitted(person),
            w.say("！不在院方名單上", "! Not on its list") * (person.id in absent),
        ]

    columns = Columns[Person](
        Column("tag", _TAG, 2, lambda each: tag_in_words(each.tag)),
        Column("triage", _TRIAGE, 1.5, lambda each: each.triage and each.triage.label),
        Column("name", NAME, 3.6, lambda each: [each.fact("name"), home_of(w, each)]),
        Column("about", ABOUT, 2, lambda each: described(w, each)),
        Column("condition", Casualty.label("condition"), 5.4, lambda each: each.fact("condition")),
        Column("state", Text("狀態", "Status"), 4.8, state),
        Column("ambulance", _AMBULANCE, 2.4, lambda each: _ambulance_of(w, each)),
        Column("hospital", _HOSPITAL, 4, hospital),
    )
    listed = list(people)
    return [w.table_of(columns, listed, heading=f"{heading} ({len(listed):,})")] if listed else []


def _admissions(w: Writer) -> list[Table]:
    everybody = census(w.incident).items
    rows = {
        entry: each.candidate_ids
        for each in unreconciled(w.incident)
        if (entry := w.incident.entry(ADMISSIONS, each.id))
    }
    columns = Columns[Admission](
        Column("tag", _TAG, 2),
        field_column(Admission, "triage", 1.5),
        field_column(Admission, "name", 3),
        field_column(Admission, "sex", 1.4),
        field_column(Admission, "age", 1.2),
        field_column(Admission, "condition", 5.4),
        field_column(Admission, "at", 3.2),
        field_column(Admission, "hospital", 3.4, value=lambda each: hospital_name(each.hospital)),
    )
    perhaps = Column[Admission]("perhaps", Text("可能是", "Perhaps"), 4.6, lambda each: "")
    body = [
        [*w.row(columns, entry.record), lines(*(w.of(everybody[id].called) for id in ids))]
        for entry, ids in rows.items()
    ]
    heading = w.say("醫院名單上尚未核對的人", "On the hospitals' lists, and not yet reconciled")
    return [w.table_of(columns.plus(perhaps), (), then=body, heading=heading)] if body else []


def _named(w: Writer) -> list[Section]:
    patients = [e for e in census(w.incident).items.values() if e.triage or e.hospital is not None]
    queue = sorted(
        (each for each in patients if each.waiting_since),
        key=lambda each: (TRANSPORTED.index(each.triage), each.waiting_since, each.rank),
    )
    others = sorted(
        (each for each in patients if not each.waiting_since),
        key=lambda each: (not each.tag, in_natural_order(each.tag), each.rank),
    )
    tables = (
        *_patients(w, queue, w.say("等候後送", "Waiting for transport")),
        *_patients(w, others, w.say("已後送或不需後送", "Sent, or not to be sent")),
        *_admissions(w),
    )
    return [Section(w.say("傷患名冊", "Patients"), tables, landscape=True)] if tables else []


def _to_reconcile(w: Writer) -> list[Table]:
    counts = {
        Text("在醫院名單上，尚未核對", "On a hospital's list, and not yet reconciled"): len(
            unreconciled(w.incident)
        ),
        Text("已送出，但不在院方名單上", "Sent, but not on that hospital's list"): len(
            not_on_their_list(w.incident)
        ),
    }
    rows = [[w.of(label), w.count(count)] for label, count in counts.items() if count]
    return [table((13, 3), rows, heading=w.say("待核對", "To reconcile"))] if rows else []


def transport(w: Writer) -> Paper:
    title, cleared = w.of(Document.TRANSPORT.label), w.incident.clearance is Clearance.CARE
    tables = [_queues(w), _hospitals(w), *_to_reconcile(w), *_ambulances(w), *_trips(w)]
    if not cleared:
        return w.paper(title, Section(title, (*tables, note(w, COUNTS_ONLY))))
    return w.paper(title, Section(title, tuple(tables)), *_named(w))


PAPERS = (single(Document.TRANSPORT, transport, lambda w: w.incident.entries(TRIPS)),)
