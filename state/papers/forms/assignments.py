"""Form 7, 任務分配表, on paper and as a spreadsheet."""

from forms.assignments import ALLOCATION_COLUMNS, Assignment
from forms.catalogue import numbered
from forms.columns import Column, Columns
from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.organisation import Group
from forms.staff.paper import Cell, DataTable, Section, Table
from state.features.assignments import of_period
from state.features.radio_plan import with_channels
from state.features.sites import site_names, with_site
from state.papers.forms.organisation import radio_plan
from state.papers.spreadsheets import inner_sheet, sheet_of
from state.papers.writer import Row, Writer, lines, table
from state.registers import RADIO_PLAN, SITES


def _tasks(w: Writer) -> list[Assignment]:
    entries, plan = of_period(w.incident, w.period) if w.period else [], w.incident.the(RADIO_PLAN)
    return [with_channels(plan, with_site(w.incident, each)) for each in entries]


def assignments(w: Writer, only: Group | None = None) -> list[Section]:
    period, title = w.period, w.of(numbered(7))
    if period is None:
        head = w.heading_row(None, w.pair(Text("組別/功能", "Group"), ""))
        return [
            Section(
                title, (head, _task(w, Assignment(work="", group=Group.PLANNING)), w.signature(7))
            )
        ]
    tasks = _tasks(w)
    sections = [
        Section(
            title,
            (
                w.heading_row(period, w.pair(Text("組別", "Group"), w.of(group.label))),
                *(_task(w, task) for task in tasks if task.group is group),
                *radio_plan(w),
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
    """Returns one task's table. The boxes above and below its resources share their columns."""
    columns, spread = ALLOCATION_COLUMNS, ALLOCATION_COLUMNS.spread
    state = "　".join(filter(None, (w.facts(task, "status"), acknowledgement(w, task))))
    aim = w.facts(task, "objective") if task.objective else ""
    due = f"{w.facts(task, 'deadline')}　{'' if w.blank else state}"
    work = lines(task.work, w.site(task.site_id), aim, due)
    rows: list[Row] = [
        spread(name=w.box("工作項目", "Work item", work, lines=6 * w.blank)),
        spread(
            name=w.box("單位", "Unit", lines(task.unit, task.show("function", w.lang)), lines=1),
            people=w.box("姓名", "Name", task.leader),
            reporting=w.box("聯絡電話", "Phone", task.phone),
        ),
    ]
    if task.resources or w.blank:
        rows.append(w.head(columns))
        rows += [[Cell(lines=2)] * len(columns.paper)] * 7 * w.blank
    rows += [w.row(columns, each) for each in task.resources]
    if task.notes or w.blank:
        notes = w.box("重要提示", "Important notes", task.notes, lines=5 * w.blank)
        rows.append(spread(name=notes))
    if task.contacts or w.blank:
        numbers = w.label("手機號碼、無線電頻道", "Mobile and channel")
        rows.append(spread(name=w.label("通訊：組別/姓名", "Contacts"), contact=numbers))
        rows += [spread(name=Cell(lines=1), contact=Cell())] * 4 * w.blank
    rows += [
        spread(name=Cell(each.name), contact=Cell(f"{each.phone} {each.radio}".strip()))
        for each in task.contacts
    ]
    return table([each.width for each in columns.paper], rows)


def spreadsheet(w: Writer) -> list[DataTable]:
    tasks, names = _tasks(w), site_names(w.incident)
    site = Column[Assignment]("site", SITES.title, value=lambda task: names.get(task.site_id))
    columns = Columns[Assignment](*[site] * (len(names) > 1), record=Assignment)
    return [
        sheet_of(w, Text("任務", "Tasks"), columns, tasks),
        inner_sheet(w, Assignment, "resources", tasks, "work"),
        inner_sheet(w, Assignment, "contacts", tasks, "work"),
    ]
