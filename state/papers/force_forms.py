"""Forms 5 to 9, laid out as the regulation prints them."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from itertools import zip_longest

from forms.assignments import Assignment
from forms.catalogue import numbered
from forms.check_in import Resource, Sector, Strength, Unit, strength
from forms.cycle import Period
from forms.fields import Text
from forms.fields.names import name_key
from forms.fields.text import headcount, several
from forms.fields.times import day_and_clock, roc
from forms.log import LogLine
from forms.needs import Need, Total
from forms.organisation import Group, Presence, seats_of
from forms.staff.paper import Cell, Section, Table
from forms.supply.resources import resource_key, resource_name
from state.entry import Entry
from state.features import log
from state.features.assignments import of_period
from state.features.check_in import mobilised
from state.features.needs import resource_totals
from state.features.organisation import chart
from state.papers.writer import Row, Writer, lines, table
from state.registers import LINES, NEEDS, PROFILE, TIMES, UNITS

RESOURCES_ACROSS = 8
_AMOUNTS = {
    "need": Text("需求", "Need"),
    "have": Text("既有", "Have"),
    "request": Text("請求", "Request"),
}


def organisation(w: Writer) -> list[Section]:
    boxes = chart(w.incident)

    def column(*groups: Group | None) -> list[Row]:
        rows: list[Row] = []
        for group in groups:
            rows.append([w.label(*(group.label if group else ("指揮組", "Command")), across=2)])
            for seat in seats_of(group):
                box, holder = boxes[seat], boxes[seat].holder
                who = lines(
                    f"{holder.agency} {holder.name}".strip(),
                    f"{holder.phone} {holder.radio}".strip(),
                )
                state = "" if w.blank else f"（{w.of(box.presence.label)}）"
                rows.append(
                    [
                        w.of(seat.label),
                        Cell(who if box.presence is Presence.PRESENT else state, lines=2),
                    ]
                )
        return rows

    left = column(None, Group.PLANNING, Group.EMERGENCY_SERVICES, Group.ENGINEERING)
    right = column(Group.HUMANITARIAN, Group.LOGISTICS)
    rows = ([*one, *other] for one, other in zip_longest(left, right, fillvalue=["", ""]))
    heads = (
        Text("功能編組名稱", "Function"),
        Text("單位/姓名/聯絡方式", "Agency, name, contact"),
    ) * 2
    tables = (w.heading_row(w.period), w.listing((2, 4, 2, 4), heads, rows), w.signature(5))
    return [Section(w.of(numbered(5)), tables)]


def needs(w: Writer) -> list[Section]:
    """Resources run across the page. Those that do not fit go into a further table."""
    totals = resource_totals(w.incident)
    runs = [totals[at : at + RESOURCES_ACROSS] for at in range(0, len(totals), RESOURCES_ACROSS)]
    tables = (w.heading_row(w.period), *(_matrix(w, run) for run in runs or [()]), w.signature(6))
    return [Section(w.of(numbered(6)), tables, landscape=True)]


def _matrix(w: Writer, totals: Sequence[Total]) -> Table:
    keys = [resource_key(total.resource) for total in totals]
    spare = [Cell()] * (RESOURCES_ACROSS - len(keys))
    works: dict[tuple[Group, str], dict[str, Need]] = {}
    for need in sorted(w.incident.records(NEEDS), key=lambda each: list(Group).index(each.group)):
        if resource_key(need.resource) in keys:
            works.setdefault((need.group, name_key(need.work)), {})[resource_key(need.resource)] = (
                need
            )
    rows: list[Row] = []
    for row in works.values() or [{}] * 6 * w.blank:
        first = next(iter(row.values()), None)
        before = [w.of(first.group.label), first.work] if first else ["", ""]
        after = [
            _details(w, row.values(), name)
            for name in ("leader", "special", "report_place", "report_at")
        ]
        for name, label in _AMOUNTS.items():
            counts = [w.count(getattr(row[key], name)) if key in row else Cell() for key in keys]
            spans = [
                [Cell(text, down=3) for text in texts if name == "need"]
                for texts in (before, after)
            ]
            rows.append([*spans[0], w.label(*label), *counts, *spare, *spans[1]])
    for name, label in _AMOUNTS.items():
        title = w.label(f"{label.zh}合計數量", f"Total {label.en.lower()}", across=3)
        rows.append(
            [title, *(w.count(getattr(total, name)) for total in totals), *spare, Cell(across=4)]
        )
    heads = [
        *(Need.label("group"), Need.label("work"), Need.label("resource")),
        *(resource_name(total.resource) for total in totals),
        *(Text("", "") for _ in spare),
        *map(Need.label, ("leader", "special", "report_place", "report_at")),
    ]
    return w.listing((2.9, 2.7, 2, *[1.5] * RESOURCES_ACROSS, 1.7, 2.4, 2.6, 2.4), heads, rows)


def _details(w: Writer, row: Iterable[Need], name: str) -> str:
    """One cell serves a work item's resources, so it names them unless they all agree."""
    values = {
        need.resource: day_and_clock(value) if isinstance(value, datetime) else value or ""
        for need in row
        for value in [getattr(need, name)]
    }
    if len(set(values.values())) == 1:
        return next(iter(values.values()))
    return lines(*(w.pair(resource, value) for resource, value in values.items() if value))


def assignments(w: Writer, only: Group | None = None) -> list[Section]:
    period, title = w.period, w.of(numbered(7))
    if period is None:
        head = w.heading_row(None, w.pair(Text("組別/功能", "Group"), ""))
        return [
            Section(
                title, (head, _task(w, Assignment(work="", group=Group.PLANNING)), w.signature(7))
            )
        ]
    tasks = [each.record for each in of_period(w.incident, period)]
    sections = [
        Section(
            title,
            (
                w.heading_row(period, w.pair(Text("組別", "Group"), w.of(group.label))),
                *(_task(w, task) for task in tasks if task.group is group),
                w.signature(7, group),
            ),
        )
        for group in Group
        if only in (None, group) and any(task.group is group for task in tasks)
    ]
    none = table((1,), [[w.say("本期沒有任務。", "There are no tasks in this period.")]])
    return sections or [Section(title, (w.heading_row(period), none))]


def acknowledgement(w: Writer, task: Assignment) -> str:
    if task.acknowledged_at:
        at = day_and_clock(task.acknowledged_at)
        return w.say(
            f"{task.acknowledged_by} {at} 確認", f"Acknowledged by {task.acknowledged_by}, {at}"
        )
    return w.say("尚未確認", "Not acknowledged") if task.awaits_acknowledgement else ""


def _task(w: Writer, task: Assignment) -> Table:
    state = (
        ""
        if w.blank
        else "　".join(filter(None, (w.facts(task, "status"), acknowledgement(w, task))))
    )
    aim = w.facts(task, "objective") if task.objective else ""
    work = lines(task.work, aim, f"{w.facts(task, 'deadline')}　{state}")
    rows: list[Row] = [
        [w.box("工作項目", "Work item", work, across=5, lines=6 * w.blank)],
        [
            w.box(
                "單位", "Unit", lines(task.unit, task.show("function", w.lang)), across=2, lines=1
            ),
            w.box("姓名", "Name", task.leader, across=2),
            w.box("聯絡電話", "Phone", task.phone),
        ],
    ]
    if task.resources or w.blank:
        heads = (
            Text("資源名稱", "Resource"),
            Text("帶隊官", "Leader"),
            Text("人數", "People"),
            Text("連絡方式", "Contact"),
            Text("報到地點及時間、特殊裝備及補給品", "Reporting place and time, equipment"),
        )
        rows.append([w.label(*head) for head in heads])
        rows += [[Cell(lines=2)] * 5] * 7 * w.blank
    for each in task.resources:
        reporting = lines(
            f"{each.report_place} {each.show('report_at', w.lang)}".strip(), each.supplies
        )
        rows.append(
            [each.name, each.leader, w.count(each.people), lines(each.phone, each.radio), reporting]
        )
    if task.notes or w.blank:
        rows.append([w.box("重要提示", "Important notes", task.notes, across=5, lines=5 * w.blank)])
    if task.contacts or w.blank:
        rows.append(
            [
                w.label("通訊：組別/姓名", "Contacts", across=3),
                w.label("手機號碼、無線電頻道", "Mobile and channel", across=2),
            ]
        )
        rows += [[Cell(across=3, lines=1), Cell(across=2)]] * 4 * w.blank
    rows += [
        [Cell(each.name, across=3), Cell(f"{each.phone} {each.radio}".strip(), across=2)]
        for each in task.contacts
    ]
    return table((3, 2, 1.2, 3, 5), rows)


def _comings(w: Writer, unit: Unit) -> str:
    """The regulation's eight digits, MMDDhhmm."""
    moments = (
        ("", unit.arrived_at),
        (w.say("返 ", "Back "), unit.returned_at),
        (w.say("離 ", "Left "), unit.left_at),
    )
    return lines(
        *(word + "".join(filter(str.isdigit, day_and_clock(at))) for word, at in moments if at)
    )


def _fleet(w: Writer, total: Strength) -> str:
    return w.say(
        f"車輛 {total.vehicles:,} 輛、船艇 {total.boats:,} 艘",
        f"{several(total.vehicles, 'vehicle')}, {several(total.boats, 'boat')}",
    )


def _people_and_resources(w: Writer, people: int | None, resources: Iterable[Resource]) -> str:
    counted = [w.say(f"{people:,} 人", headcount(people))] if people else []
    return w.say("、", ", ").join([*counted, *(f"{e.name} {e.count:,}" for e in resources)])


def _part_away(w: Writer, unit: Unit) -> str:
    if not unit.partly_away:
        return ""
    gone = _people_and_resources(w, unit.people_away, unit.resources_away)
    here = _people_and_resources(w, unit.people, unit.resources)
    if not unit.on_scene:
        return w.say(f"先行離開：{gone}", f"Left earlier: {gone}")
    return w.say(
        f"已離開：{gone}\n在場：{here or '無'}", f"Away: {gone}\nOn scene: {here or 'none'}"
    )


def check_in(w: Writer) -> list[Section]:
    heads = [Unit.label("name"), Text("報到/離開時間\n（8 碼）", "In, out (MMDDhhmm)")]
    heads += map(Unit.label, ("leader", "people", "resources", "standby", "phone", "call_sign"))
    name = w.pair(Text("災害名稱", "Incident"), w.incident.the(PROFILE).name)
    opened = w.pair(Text("開設日期", "Set up"), w.when(w.incident.the(TIMES).established_at))
    sections = []
    for sector in [Sector.PUBLIC] if w.blank else Sector:
        rows: list[Row] = [
            [
                unit.name,
                _comings(w, unit),
                unit.leader,
                w.count(unit.mobilised.people),
                lines(w.resources(unit.mobilised), _part_away(w, unit)),
                unit.standby,
                unit.phone,
                unit.call_sign,
            ]
            for unit in w.incident.records(UNITS)
            if unit.sector is sector
        ]
        if rows:
            total = mobilised(w.incident).of(sector)
            title = w.label(
                f"在場合計 {total.units:,} 單位",
                f"On scene: {several(total.units, 'unit')}",
                across=3,
            )
            rows.append([title, w.count(total.people), Cell(_fleet(w, total), across=4)])
            ever = strength(
                unit.mobilised for unit in w.incident.records(UNITS) if unit.sector is sector
            )
            if ever != total:
                title = w.label("合計出動（含已離開）", "Mobilised, with those who left", across=3)
                rows.append([title, w.count(ever.people), Cell(_fleet(w, ever), across=4)])
        top = table((3, 6, 5), [[w.ticks(Sector, [] if w.blank else [sector], "　"), name, opened]])
        board = w.listing((5, 2.8, 1.9, 1.5, 6, 2.8, 2.8, 2), heads, rows, spare=10)
        sections.append(Section(w.of(numbered(8)), (top, board, w.signature(8)), landscape=True))
    return sections


def log_lines(w: Writer, period: Period | None) -> list[Entry[LogLine]]:
    """In the order in which things happened."""
    found = (
        log.search(w.incident, log.Search(period=period.number))
        if period
        else w.incident.entries(LINES, struck=True)
    )
    return sorted(found, key=log.place_of)


def _wording(w: Writer, line: Entry[LogLine]) -> Cell:
    wording, notes = line.record.wording(w.lang), []
    for version in line.versions():
        before, stamp = version.previous, version.stamp
        who = (
            " ".join(
                filter(None, (stamp.actor.name, day_and_clock(stamp.recorded_at), stamp.reason))
            )
            if before
            else ""
        )
        if before and version.struck and not before.struck:
            notes.append(w.say(f"〔已劃除：{who}〕", f"[Struck out: {who}]"))
        elif before and before.record.text != version.record.text:
            old = before.record.wording(w.lang)
            notes.append(w.say(f"〔更正：{who}。原為：{old}〕", f"[Corrected: {who}. Was: {old}]"))
    if log.is_late(line):
        at = day_and_clock(line.first.stamp.recorded_at)
        notes.append(w.say(f"〔補登：{at} 登錄〕", f"[Entered late, at {at}]"))
    star = "★ " if line.record.key and not line.struck else ""
    return Cell(lines(star + wording, *notes), style="struck" if line.struck else "")


def work_log(w: Writer, period: Period | None = None) -> list[Section]:
    rows = (
        [
            Cell(line.id, style="number"),
            roc(log.happened(line)),
            _wording(w, line),
            w.of(line.first.stamp.actor.known_as),
        ]
        for line in log_lines(w, period)
    )
    heads = (
        Text("序號", "No."),
        Text("日期/時間", "Date and time"),
        Text("重要工作紀實", "What happened"),
        Text("填報人姓名", "By"),
    )
    top = [w.heading_row(period)] if period or w.blank else []
    return [
        Section(w.of(numbered(9)), (*top, w.listing((1.2, 3.1, 11, 2.3), heads, rows, spare=18)))
    ]
