"""Forms 1 to 4, laid out as the regulation prints them."""

from forms.briefing import UNREPORTED
from forms.catalogue import numbered
from forms.check_in import Sector
from forms.fields import Text
from forms.fields.times import day_and_clock, days_and_hours
from forms.hazards import Hazard
from forms.incident import Weather
from forms.sites import Impact, Site
from forms.staff.paper import Cell, Section, Table
from forms.supply.resources import Kind
from state import registers
from state.features.check_in import mobilised, outside_units
from state.features.cycle import cycle_of
from state.features.log import happened, is_late, key_events
from state.features.needs import requests
from state.papers.diagram import diagram_cell
from state.papers.writer import Row, Writer, lines, table
from state.registers import ASSESSMENT, BRIEFING, HAZARDS, PROFILE, TIMES, WEATHER
from state.scene.toll import toll

_AIR = ("wind", "wind_force", "sky", "humidity")
_FOUR_TIMES = ("reported_at", "arrived_at", "controlled_at", "completed_at")


def toll_lines(w: Writer) -> str:
    figures = toll(w.incident)

    def people(value: int | None) -> str:
        counted = value is not None or w.blank
        return w.say(
            f" {w.number(value)} 人" if counted else f"（{UNREPORTED.zh}）", w.figure(value)
        )

    n = {name: people(value) for name, value in (*figures, ("others", figures.not_contacted))}
    return w.say(
        "一、傷亡統計：合計受傷{injured}、失蹤{missing}、死亡{dead}，合計送醫{hospitalised}。\n"
        "二、受困統計：合計{trapped}，已接觸{contacted}，未接觸{others}。\n"
        "三、人數統計：救出{rescued}、疏散{evacuated}、收容安置{sheltered}。",
        "1. Casualties: injured {injured}, missing {missing}, dead {dead}; "
        "to hospital {hospitalised}.\n"
        "2. Trapped: {trapped}; contacted {contacted}, not contacted {others}.\n"
        "3. Rescued {rescued}, evacuated {evacuated}, sheltered {sheltered}.",
    ).format(**n)


def strength_lines(w: Writer) -> str:
    state, briefing = mobilised(w.incident), w.incident.the(BRIEFING)
    public, private = (state.of(sector) for sector in Sector)
    counts = {
        "people": state.total.people,
        "vehicles": state.total.vehicles,
        "boats": state.total.boats,
        "ever": state.ever.people,
        "public": public.people,
        "engines": public.by_kind[Kind.FIRE_ENGINE],
        "ambulances": public.by_kind[Kind.AMBULANCE],
        "special": public.by_kind[Kind.VEHICLE] + public.boats,
        "private": private.people,
        "theirs": private.vehicles + private.boats,
    }
    total, first, second = (
        w.say(zh, en).format(**{name: w.number(count) for name, count in counts.items()})
        for zh, en in (
            (
                "在場 {people} 人，各式車輛 {vehicles} 輛、船艇 {boats} 艘；合計出動 {ever} 人。",
                "On scene: {people} people; vehicles {vehicles}, boats {boats}. "
                "{ever} people in all.",
            ),
            (
                "一、公部門 {public} 人；消防車 {engines} 輛、救護車 {ambulances} 輛、"
                "特種車輛（船）{special} 輛（艘）。",
                "1. Public: {public} people; fire engines {engines}, ambulances {ambulances}, "
                "other vehicles and boats {special}.",
            ),
            (
                "二、民間 {private} 人；各式車輛（船）{theirs} 輛（艘）。",
                "2. Private: {private} people; vehicles and boats {theirs}.",
            ),
        )
    )
    remarks = [
        w.pair(Text("備註", "Remarks"), each) if each or w.blank else ""
        for each in (briefing.public_remarks, briefing.private_remarks)
    ]
    return lines(total, first, remarks[0], second, remarks[1])


def briefing(w: Writer) -> list[Section]:
    the = w.incident.the
    times, text, weather = the(TIMES), the(BRIEFING), the(WEATHER)
    span = w.say("＿＿日＿＿時", "＿＿ d ＿＿ h")
    if not w.blank:
        span = w.of(
            days_and_hours((times.withdrawn_at or w.now) - cycle_of(w.incident).established)
        )
    clock = w.facts(times, "reported_at", "arrived_at", "established_at", "withdrawn_at")
    events = (
        f"{day_and_clock(happened(each))} {each.record.wording(w.lang)}"
        + w.say("（補登）", " (entered late)") * is_late(each)
        for each in key_events(w.incident)
    )
    remarks = w.pair(Text("四、備註", "4. Remarks"), text.remarks)
    setting = lines(
        w.facts(the(PROFILE), "place"),
        w.facts(text, "structure"),
        w.facts(weather, *_AIR, apart="　"),
        weather.weather_remarks,
    )
    rows = [
        [
            w.box("時間", "Times", lines(clock, w.pair(Text("總計", "In all"), span))),
            w.box(
                "重要紀事欄", "Key events", lines(toll_lines(w), remarks + "\n", *events), down=4
            ),
        ],
        [w.box("災情地點及氣象資料", "Place and weather", setting)],
        [
            w.box(
                "災情概況及搶救進度",
                "Situation and progress",
                lines(text.situation, text.progress),
                lines=6,
            )
        ],
        [w.box("動員救災能量", "Mobilised strength", strength_lines(w))],
        [
            w.box("可能遇到問題及其他", "Expected problems", text.problems, lines=4),
            w.box("預為因應措施", "Precautions", text.precautions),
        ],
    ]
    return [Section(w.of(numbered(1)), (w.signature(1), table((11, 9), rows)), landscape=True)]


def _awaiting(w: Writer) -> str:
    trapped = toll(w.incident).trapped
    nobody, some = ("■" if each else "□" for each in (trapped == 0, bool(trapped)))
    count = w.number(trapped or None)
    ticks = w.say(
        f"{nobody} 無人待救　{some} 有 {count} 人待救",
        f"{nobody} Nobody　{some} {count} awaiting rescue",
    )
    return lines(ticks, w.facts(w.incident.the(ASSESSMENT), "trapped_place"))


def assessment(w: Writer) -> list[Section]:
    the, figures = w.incident.the, toll(w.incident)
    scene, plan, weather = the(ASSESSMENT), the(registers.PLAN), the(WEATHER)
    hurt = "　".join(
        w.pair(figures.label(name), w.figure(getattr(figures, name)))
        for name in ("injured", "dead", "missing")
    )
    property_ = lines(
        w.facts(scene, "object_name", "use", apart="　"),
        w.facts(scene, "contact", "contact_sex", "contact_phone", apart="　"),
        w.facts(scene, "agencies"),
    )
    basics: list[Row] = [
        [
            w.label("基本資料", "Basics"),
            Cell(w.facts(the(TIMES), *_FOUR_TIMES, apart="　"), across=3),
        ],
        [
            w.label("地點", "Place"),
            the(PROFILE).place,
            w.label("氣象資料", "Weather"),
            lines(w.facts(weather, *_AIR, apart="　"), weather.weather_remarks),
        ],
        [
            w.label("災害類別", "Disaster"),
            lines(
                w.facts(the(PROFILE), "category"),
                w.facts(scene, "position", "extent", apart="　"),
                w.facts(scene, "condition"),
            ),
            w.label("對象物概況", "Property"),
            property_,
        ],
    ]
    action = lines(
        w.facts(plan, "objectives"), w.facts(the(BRIEFING), "progress"), w.facts(plan, "tactics")
    )
    middle = [
        [
            w.box(
                "危害因子分析（勾選者另填表單 4）",
                "Hazards (see form 4)",
                w.ticks(Hazard, the(HAZARDS).hazards),
                down=3,
            ),
            diagram_cell(w, 88, down=3),
            w.box("待救人員", "Awaiting rescue", _awaiting(w)),
        ],
        [w.box("受災人數", "People affected", hurt)],
        [w.box("行動方案", "Action plan", action, lines=12)],
    ]
    tables = (
        table((1.1, 5.4, 1.2, 6.3), basics),
        table((2.1, 7.4, 4.5), middle),
        *_resources(w),
        table((1,), [[w.box("備註", "Remarks", scene.remarks, lines=1)]]),
        w.signature(2),
    )
    return [Section(w.of(numbered(2)), tables, landscape=True)]


def request_table(w: Writer) -> Table:
    heads = (
        *(
            Text("序號", "No."),
            Text("名稱", "Resource"),
            Text("提供單位", "Provider"),
            Text("數量", "Count"),
        ),
        *(Text("到達時間", "Due"), Text("地點/任務", "Place and task"), Text("備註", "Remarks")),
    )
    needs = [each.record for each in requests(w.incident)]
    rows = (
        [
            w.count(index),
            need.resource,
            need.provider,
            w.count(need.request),
            need.show("report_at", w.lang),
            lines(need.report_place, need.work),
            need.special,
        ]
        for index, need in enumerate(needs, 1)
    )
    return w.listing(
        (1, 3, 3, 1.2, 3.2, 4, 3),
        heads,
        rows,
        spare=4,
        heading=w.say("需求資源", "Resources requested"),
        empty=w.say("表單 6 沒有缺額", "Nothing is short on form 6"),
    )


def _resources(w: Writer) -> list[Table]:
    experts = (
        [each.category, each.name, each.title, each.phone]
        for each in w.incident.records(registers.EXPERTS)
    )
    expert_heads = (
        Text("災害類別", "Field"),
        Text("姓名", "Name"),
        Text("職稱", "Title"),
        Text("聯絡電話", "Phone"),
    )
    units = (
        [
            unit.name,
            w.resources(unit),
            w.count(unit.people),
            f"{unit.leader} {unit.phone}".strip(),
        ]
        for unit in (each.record for each in outside_units(w.incident))
    )
    unit_heads = (
        Text("支援單位", "Unit"),
        Text("車種、器具", "Vehicles and equipment"),
        Text("人數", "People"),
        Text("聯絡人（電話）", "Contact"),
    )
    return [
        w.listing(
            (1, 1, 1, 1),
            expert_heads,
            experts,
            heading=w.say("技術專家資訊", "Technical experts"),
        ),
        request_table(w),
        w.listing(
            (4, 6, 1, 3),
            unit_heads,
            units,
            spare=4,
            heading=w.say("外單位派遣人車（含支援重型機具）", "Outside units"),
        ),
    ]


def sites(w: Writer) -> list[Section]:
    """A page each. With no sites, the page says so."""
    listed = {each.id: each.record for each in w.incident.entries(registers.SITES)}
    if w.blank:
        return [site_section(w, "", Site(place=""))]
    none = table((1,), [[w.say("尚未登錄災點。", "No site has been entered.")]])
    return [site_section(w, *each) for each in listed.items()] or [
        Section(w.of(numbered(3)), (none,))
    ]


def site_section(w: Writer, site_id: str, site: Site) -> Section:
    own = any(site.show(name, "zh") for name in Weather.declared())
    weather = site if own else w.incident.the(WEATHER)
    property_ = lines(
        w.facts(site, "object_name", "object_kind"),
        w.facts(site, "floors_above", "floors_below", apart="　"),
        w.facts(site, "contact", "contact_phone", "use", "agencies"),
    )
    boxes = [
        w.box("時間", "Times", w.facts(site, *_FOUR_TIMES)),
        w.box("地點", "Place", site.place, lines=2),
        w.box(
            "氣象資料",
            "Weather",
            lines(w.facts(weather, *_AIR, apart="　"), weather.weather_remarks),
        ),
        w.box(
            "災害類別",
            "Disaster",
            w.facts(site, "category", "position", "extent", "condition"),
            lines=6,
        ),
        w.box("對象物概況", "Property", property_),
        w.box("預估受災戶數、人數", "Affected", w.facts(site, "households", "people", apart="　")),
        w.box("災害影響情形", "Impact", lines(w.ticks(Impact, site.impacts), site.other_impact)),
    ]
    return Section(
        w.of(numbered(3)), (table((1,), ([box] for box in boxes)), w.signature(3, site=site_id))
    )


def hazards(w: Writer) -> list[Section]:
    """All nine are printed. What was written for one that is no longer ticked is left out."""
    ticked = w.incident.the(HAZARDS).hazards
    risks = {risk.hazard: risk for risk in w.incident.records(registers.RISKS)}
    rows = []
    for hazard in Hazard:
        risk, owed = risks.get(hazard), w.say("（待評估）", "(to assess)")
        harm, advice = (risk.harm, risk.advice) if risk else ("", "")
        texts = [harm or owed, advice or owed] if hazard in ticked else ["", ""]
        rows.append([Cell(w.ticks([hazard], ticked), lines=4), *texts])
    heads = (
        Text("潛在危險", "Hazard"),
        Text("可能危害情形", "Possible harm"),
        Text("建議處置", "Recommended action"),
    )
    remarks = w.box("備註", "Remarks", w.incident.the(registers.HAZARD_REMARKS).remarks, lines=2)
    tables = (w.listing((2, 4, 4), heads, rows), table((1,), [[remarks]]), w.signature(4))
    return [Section(w.of(numbered(4)), tables)]
