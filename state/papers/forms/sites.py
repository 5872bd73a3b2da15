"""Form 3, 災情蒐集調查表, on paper and as a spreadsheet."""

from forms.catalogue import numbered
from forms.columns import Columns
from forms.fields import Text
from forms.incident import Weather
from forms.sites import Impact, Site, Worksite
from forms.staff.paper import DataTable, Section
from state import registers
from state.papers.forms.assessment import FOUR_TIMES
from state.papers.forms.briefing import AIR
from state.papers.people.counts import figures_of_site
from state.papers.spreadsheets import sheet_of
from state.papers.writer import Writer, lines, table
from state.registers import WEATHER


def sites(w: Writer) -> list[Section]:
    """Returns form 3, with a page for each site, or one page that says that there are none."""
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
    worksite = w.facts(site, *site.worksite_fields)
    boxes = [
        w.box("時間", "Times", w.facts(site, *FOUR_TIMES)),
        w.box("地點", "Place", lines(site.place, worksite), lines=2),
        w.box(
            "氣象資料",
            "Weather",
            lines(w.facts(weather, *AIR, apart="　"), weather.weather_remarks),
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
    # The figures change whenever a crew goes in, so they would soon void any signature.
    if not w.unsigned and (figures := figures_of_site(w, site_id)):
        boxes.append(w.box("目前人數（不在簽名範圍內）", "Figures now (not signed for)", figures))
    survey = table((1,), ([box] for box in boxes))
    return Section(w.of(numbered(3)), (survey, w.signature(3, site=site_id)))


def spreadsheet(w: Writer) -> list[DataTable]:
    records = w.incident.records(registers.SITES)
    columns = Columns[Site](record=Site)
    if not any(each.worksite_fields for each in records):
        columns = Columns(*(e for e in columns.spreadsheet if e.name not in Worksite.declared()))
    return [sheet_of(w, Text("災點", "Sites"), columns, records)]
